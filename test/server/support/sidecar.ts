import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "libsql";
import { describe, expect, onTestFinished, vi } from "vitest";
import { stringify } from "yaml";
import { errorSchema, ROUTES } from "../../../src/server/api/schemas.ts";
import { startCommand } from "../../support/command.ts";
import { startDify } from "../../support/dify/stand-in.ts";
import { scratch } from "../../support/scratch.ts";
import { PUSHES } from "../webhooks/deliveries.ts";
import { hasPostgres, usePostgres } from "./postgres.ts";

export const HOOK_SECRET = "webhook-secret-1";

/** Resolves to what `check` returns, once that is truthy. */
export const until = (check) => vi.waitUntil(check, { timeout: 60_000, interval: 40 });

/** Holds whoever awaits `pass()`, until it is opened. */
function gate() {
  let open;
  const opened = new Promise((resolve) => {
    open = () => resolve(undefined);
  });
  const self = {
    arrivals: 0,
    open,
    pass() {
      self.arrivals++;
      return opened;
    },
    reached: (times = 1) => until(() => self.arrivals >= times),
  };
  onTestFinished(open);
  return self;
}

/** Defines the same tests once for each store. `define` is given that store's `deploy`. */
export function onBothStores(define) {
  describe("on SQLite", () => define(deploy));
  describe.skipIf(!hasPostgres)("on Postgres", () => {
    const postgres = usePostgres();
    define((sources, options?) => deploy(sources, { ...options, postgres }));
  });
}

/** A Dify, a configuration file and a store, for sidecars to be started on. */
export async function deploy(sources, { server = {}, postgres = undefined } = {}) {
  const dify = await startDify();
  onTestFinished(dify.close);
  const databaseUrl = await postgres?.newDatabase();
  const home = scratch();
  const file = join(scratch(), "dify-git.yaml");

  /** A source goes to the knowledge base of its own name, and has no schedule unless it says so. */
  function configure(sources, server = {}) {
    const entries = Object.entries(sources).map(([name, own]) => [
      name,
      { dataset: name, schedule: "off", ...own },
    ]);
    const access = { url: dify.url, api_key: dify.apiKey };
    writeFileSync(file, stringify({ dify: access, server, sources: Object.fromEntries(entries) }));
  }
  configure(sources, server);

  const launch = ({ env = {}, args = [] } = {}) =>
    startCommand(["serve", "--config", file, "--port", "0", "--verbose", ...args], {
      env: { DIFY_GIT_HOME: home, DIFY_GIT_DATABASE_URL: databaseUrl, ...env },
    });

  return {
    dify,
    file,
    databaseUrl,
    configure,
    launch,
    start: (options?) => connect(launch(options)),
    /** `[path, last line]` pairs, so that a duplicate shows. */
    mirror: (name = "handbook") =>
      (dify.dataset(name) ? dify.documents(name) : [])
        .map(({ name, text }) => [name.split(":")[1], text.split("\n").at(-1)])
        .sort(),
    // These two work only while no sidecar is running.
    async sql(statements) {
      if (postgres) return postgres.query(databaseUrl, `set search_path = dify_git; ${statements}`);
      const db = new Sqlite(join(home, "sidecar.db"));
      db.exec(statements);
      db.close();
    },
    async stored() {
      if (postgres) return postgres.dump(databaseUrl);
      const files = readdirSync(home).filter((name) => name.startsWith("sidecar.db"));
      return files.map((name) => readFileSync(join(home, name), "latin1")).join();
    },
  };
}

function schemaFor(method, path, status) {
  if (status >= 400) return errorSchema;
  const asked = `${method} ${path.split("?")[0]}`;
  return Object.entries(ROUTES).find(([route]) => asked.match(`^${route.replace(/\{\w+\}/g, "[^/]+")}$`))?.[1]
    .answer;
}

async function connect({ child, output, ended }) {
  const logs = (message) =>
    output.stderr
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line))
      .filter(({ msg }) => msg.startsWith(message));
  const logged = async (message, times = 1) => await until(() => logs(message)[times - 1]);
  await until(() => output.stderr.includes("\n") || child.exitCode !== null);
  expect(output.stderr).toContain('"Listening"');
  const [{ url }] = logs("Listening");

  /** Every answer is held to the schema that the OpenAPI document publishes. */
  async function call(method, path, { headers = {}, body = undefined } = {}) {
    const response = await fetch(url + path, { method, headers, body });
    const answer = await response.json();
    expect(schemaFor(method, path, response.status)?.parse(answer) ?? answer).toEqual(answer);
    return { status: response.status, body: answer };
  }

  const get = async (path) => (await call("GET", path)).body;
  const post = (path, json?) => call("POST", path, { body: json && JSON.stringify(json) });
  const task = ({ task_id }) => get(`/api/tasks/${task_id}`);
  const finished = (started) =>
    until(async () => {
      const now = await task(started);
      return now.finished_at && now;
    });

  async function ask(name = "handbook", options?) {
    const { status, body } = await post(`/api/sources/${name}/sync`, options);
    expect(status).toBe(202);
    return body;
  }

  return {
    url,
    child,
    output,
    ended,
    logs,
    logged,
    call,
    get,
    post,
    task,
    finished,
    ask,
    sync: async (name?, options?) => finished(await ask(name, options)),
    move: async ({ task_id }, move) => (await post(`/api/tasks/${task_id}/${move}`)).body,
    source: (name = "handbook") => get(`/api/sources/${name}`),
    history: async (query = "") => (await get(`/api/tasks?limit=200&${query}`)).tasks,
    push: (ref = "refs/heads/main", { name = "handbook", host = "GitHub", secret = HOOK_SECRET } = {}) =>
      call("POST", `/webhooks/${name}`, PUSHES[host](ref, secret)),
    async metrics() {
      const lines = (await (await fetch(`${url}/metrics`)).text()).split("\n");
      const own = lines
        .filter((line) => line.startsWith("dify_git_"))
        .map((line) => line.slice(9).split(" "));
      return Object.fromEntries(own.map(([name, value]) => [name, Number(value)]));
    },
    async reload() {
      const answers = () => logs("Reloaded").length + logs("Not reloaded").length;
      const before = answers();
      child.kill("SIGHUP");
      await until(() => answers() > before);
    },
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return ended;
    },
  };
}

/** Holds each request that sends a document, after the first `skip`. Dify still obeys it later. */
export function holdWrites(dify, { skip = 0 } = {}) {
  const held = gate();
  let seen = 0;
  dify.intercept(({ path }) => (/by.text$/.test(path) && ++seen > skip ? held.pass() : undefined));
  return held;
}

/** Holds each request to a git server. */
export function holdRemote(remote) {
  const held = gate();
  remote.settings.intercept = held.pass;
  return held;
}

/** Makes a git server answer 503, until the returned function is called. */
export function breakRemote(remote) {
  remote.settings.intercept = (_request, response) => response.writeHead(503).end();
  return () => delete remote.settings.intercept;
}
