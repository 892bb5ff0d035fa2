import { randomUUID } from "node:crypto";
import { EventEmitter, once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { onTestFinished } from "vitest";

const MISSING = "load data failed, please check if the key is correct or you have not set it";

export const recording = (version, name) =>
  readFileSync(new URL(`../recordings/${version}/daemon/${name}.jsonl`, import.meta.url), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

/** A workspace's plugin storage. As in daemon 0.5.1, an overwrite counts against the quota again. */
export function workspace({ quota = 2 ** 20 } = {}) {
  const values = new Map();
  let used = 0;
  const refuse = (message) => ({ event: "error", message, data: null });
  const accept = (data) => ({ event: "response", message: "struct", data: { data } });
  function answer({ opt, key, value }) {
    if (opt === "exist") return accept(values.has(key));
    if (opt === "set") {
      if (used + value.length / 2 > quota) return refuse("allocated size is greater than max storage size");
      used += value.length / 2;
      values.set(key, value);
      return accept("ok");
    }
    if (!values.has(key)) return refuse(MISSING);
    if (opt === "get") return accept(values.get(key));
    used -= values.get(key).length / 2;
    values.delete(key);
    return accept("ok");
  }
  const cursors = () =>
    [...values].flatMap(([key, hex]) =>
      key.startsWith("git_sha:") ? Buffer.from(hex, "hex").toString() : [],
    );
  return { answer, cursors };
}

/** The daemon's end of a plugin's two streams. */
export function daemonOn(fromPlugin, toPlugin, defaultWorkspace = workspace()) {
  const raw: string[] = [];
  const lines = [];
  const workspaces = new Map();
  const events = new EventEmitter().setMaxListeners(0);
  let closed = false;
  let unfinished = "";
  const write = (line) => toPlugin.write(`${typeof line === "string" ? line : JSON.stringify(line)}\n`);

  function take(text) {
    const line = JSON.parse(text);
    raw.push(text);
    lines.push(line);
    if (line.data.type !== "invoke") return;
    const { backwards_request_id, request } = line.data.data;
    const answer = (workspaces.get(line.session_id) ?? defaultWorkspace).answer(request);
    // A workspace that gives no answer stands for a request that the daemon has dropped.
    for (const data of answer ? [answer, { event: "end", message: "", data: null }] : [])
      write({
        session_id: line.session_id,
        event: "backwards_response",
        data: { ...data, backwards_request_id },
      });
  }
  toPlugin.on("error", () => {});
  fromPlugin.setEncoding("utf8").on("data", (text) => {
    const whole = (unfinished + text).split("\n");
    unfinished = whole.pop();
    whole.forEach(take);
    events.emit("change");
  });
  fromPlugin.on("close", () => {
    closed = true;
    events.emit("change");
  });

  async function waitFor(matches) {
    while (!lines.some(matches)) {
      if (closed) throw new Error("The plugin hung up");
      await once(events, "change");
    }
  }

  /** Sends a request and returns its replies, without the calls to storage. */
  async function request(data, { session_id = randomUUID(), storage = defaultWorkspace } = {}) {
    workspaces.set(session_id, storage);
    write({ session_id, event: "request", data });
    await waitFor((line) => line.session_id === session_id && line.data.type === "end");
    return lines.flatMap((line) =>
      line.session_id === session_id && line.data.type !== "invoke" ? line.data : [],
    );
  }

  /** What the user's page keeps: the counts of `processing`, and the files of the last `completed`. */
  async function crawl(datasource_parameters, { credentials = {}, ...options } = {}) {
    const action = "invoke_website_datasource_get_crawl";
    const replies = await request(
      { type: "datasource", action, credentials, datasource_parameters },
      options,
    );
    const results = replies.filter(({ type }) => type === "stream").map(({ data }) => data.result);
    const files = results.findLast(({ status }) => status === "completed")?.web_info_list;
    return {
      files,
      titles: files?.map(({ title }) => title),
      progress: results.filter(({ status }) => status === "processing"),
      error: replies.find(({ type }) => type === "error")?.data,
    };
  }

  const logs = () => lines.filter(({ event }) => event === "log").map(({ data }) => data);
  return { raw, lines, logs, write, waitFor, request, crawl, cursors: defaultWorkspace.cursors };
}

/** A debug socket on loopback. `accept` gives the next connection, once its registration is in. */
export async function debugSocket(port = 0) {
  const storage = workspace();
  const waiting = [];
  const server = createServer((socket) => {
    waiting.push({ socket, ...daemonOn(socket, socket, storage) });
  });
  onTestFinished(() => void server.close());
  await once(server.listen(port, "127.0.0.1"), "listening");
  async function accept() {
    if (waiting.length === 0) await once(server, "connection");
    const daemon = waiting.shift();
    await daemon.waitFor(({ event }) => event === "heartbeat");
    return daemon;
  }
  return { port: server.address().port, accept, close: () => once(server.close(), "close") };
}
