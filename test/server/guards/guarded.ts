import { once } from "node:events";
import { Agent, request } from "node:http";
import { text } from "node:stream/consumers";
import express from "express";
import { onTestFinished } from "vitest";
import { Refusal, sendError } from "../../../src/server/api/errors.ts";
import { guards } from "../../../src/server/guards/guards.ts";
import { verifyWebhook } from "../../../src/server/webhooks/verify.ts";

export const SECRET = "the webhook's secret";

/** The guards around routes that only echo. It listens on loopback, whatever `host` the guards are told. */
export async function guarded({ host = "127.0.0.1", token = undefined, allowedHosts = [] } = {}) {
  const settings = { token };
  const guard = guards({ host, token: async () => settings.token, allowedHosts });
  const app = express().use(guard.everywhere);
  app.post("/webhooks/:name", guard.webhooks, (incoming, response) => {
    if (!verifyWebhook(incoming, SECRET)) throw new Refusal("unauthorized", "Not signed.");
    response.status(202).json({ bytes: incoming.body.length });
  });
  app.use(guard.refusedWebhooks);
  app.use(guard.api, (incoming, response) => response.json({ body: incoming.body }));
  app.use((error, _incoming, response, _next) => sendError(response, error.code, error.message));
  const server = app.listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  const agent = new Agent({ keepAlive: true, maxSockets: 100 });
  onTestFinished(() => {
    agent.destroy();
    server.close();
  });

  /** Starts a request and leaves its body to the caller. Unlike fetch, it sends Host as given. */
  function open(line, headers = {}) {
    const [method, path] = line.split(" ");
    const outgoing = request({ host: "127.0.0.1", port, method, path, headers, agent });
    const answer = once(outgoing, "response").then(async ([response]) => ({
      status: response.statusCode,
      headers: response.headers,
      ...JSON.parse(await text(response)),
    }));
    return { outgoing, answer };
  }

  function send(line, headers = {}, body = "") {
    const { outgoing, answer } = open(line, headers);
    outgoing.end(Buffer.from(body));
    return answer;
  }

  const status = async (...args) => (await send(...args)).status;
  return { settings, port, open, send, status };
}

/** Does something many times at once, and counts the statuses. */
export async function tally(times, getStatus) {
  const counts = {};
  for (const status of await Promise.all(Array.from({ length: times }, getStatus))) {
    counts[status] = (counts[status] ?? 0) + 1;
  }
  return counts;
}
