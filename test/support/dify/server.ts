// HTTP alone: reading requests, writing answers, and the faults that a test asks for.
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { setTimeout as delay } from "node:timers/promises";

async function readForm(bytes, type) {
  const form = await new Response(bytes, { headers: { "content-type": type } }).formData();
  const file = form.get("file");
  return {
    data: JSON.parse(form.get("data") ?? "{}"),
    file: file?.name
      ? { name: file.name, type: file.type, bytes: Buffer.from(await file.arrayBuffer()) }
      : undefined,
  };
}

/** JSON, or `{data, file}` for a form. A body that is neither stays a string, which routes refuse. */
async function readBody(bytes, type = "") {
  if (bytes.length === 0) return undefined;
  try {
    if (type.startsWith("multipart/form-data")) return await readForm(bytes, type);
    return type.startsWith("application/json") ? JSON.parse(bytes.toString()) : bytes.toString();
  } catch {
    return bytes.toString();
  }
}

async function readRequest(incoming) {
  const { method, headers } = incoming;
  const url = new URL(`http://dify${incoming.url}`);
  const body = await readBody(await buffer(incoming), headers["content-type"]);
  return { method, path: url.pathname, query: Object.fromEntries(url.searchParams), body, headers };
}

function send(response, { status = 200, headers = {}, body = "" }) {
  const isText = typeof body === "string" || Buffer.isBuffer(body);
  response.statusCode = status;
  response.setHeader("content-type", isText ? "text/html; charset=utf-8" : "application/json");
  for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
  response.end(isText ? body : JSON.stringify(body));
}

export async function startServer({ act, latencyMs }) {
  const traffic = { requests: [], maxInFlight: 0, interceptor: undefined };
  const bugs = [];
  let inFlight = 0;

  async function serve(incoming, response) {
    // A client that dies while sending has asked for nothing. One that dies later is still obeyed.
    const request = await readRequest(incoming).catch(() => undefined);
    if (!request) return response.destroy();
    traffic.requests.push(request);
    const fault = await traffic.interceptor?.(request);
    if (latencyMs > 0) await delay(latencyMs);
    if (fault === "drop") return response.destroy();
    if (fault && fault !== "lose-answer") return send(response, fault);
    const answer = act(request);
    return fault ? response.destroy() : send(response, answer);
  }

  const server = createServer(async (incoming, response) => {
    traffic.maxInFlight = Math.max(traffic.maxInFlight, ++inFlight);
    try {
      await serve(incoming, response);
    } catch (error) {
      // A client would retry a 500 and hide the bug, so `close` throws it.
      bugs.push(error);
      send(response, { status: 500, body: { code: "stand_in_bug", message: String(error), status: 500 } });
    } finally {
      inFlight--;
    }
  });
  // Idle connections stay open, so that they break only when a test says so.
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");

  async function close() {
    const closed = new Promise((resolve) => server.close(resolve));
    server.closeAllConnections();
    await closed;
    if (bugs.length > 0) throw bugs[0];
  }

  return { url: `http://127.0.0.1:${server.address().port}`, traffic, close };
}
