import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { serveGit } from "../support/git-server.ts";
import { repository } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";
import { deploy, HOOK_SECRET, holdRemote, onBothStores } from "./support/sidecar.ts";

const deployOne = (settings?) =>
  deploy({ handbook: { repo: repository({ "a.md": "One" }).path, ...settings } });

test("bad requests get a stable code, and start nothing", async () => {
  const sidecar = await (await deployOne()).start();
  const absent = "00000000-0000-4000-8000-000000000000";
  const cases = [
    ["POST", "/api/sources/nope/sync", undefined, 404, "source_not_found"],
    ["POST", "/api/sources/handbook/sync", '{"dryrun": true}', 400, "invalid_request"],
    ["POST", "/api/sources/handbook/sync", '{"dry_run": "yes"}', 400, "invalid_request"],
    ["POST", "/api/sources/handbook/sync", "{", 400, "invalid_request"],
    ["POST", "/api/sources/handbook/sync?dry_run=true", undefined, 400, "invalid_request"],
    ["GET", "/api/sources/%E0", undefined, 400, "invalid_request"],
    ["GET", "/api/tasks?status=done", undefined, 400, "invalid_request"],
    ["GET", "/api/tasks?limit=0", undefined, 400, "invalid_request"],
    ["GET", "/api/tasks?source=%00", undefined, 400, "invalid_request"],
    ["GET", "/api/tasks/%00", undefined, 404, "task_not_found"],
    ["POST", `/api/tasks/${absent}/cancel`, undefined, 404, "task_not_found"],
    ["GET", "/api/nope", undefined, 404, "not_found"],
    ["POST", "/webhooks/nope", "{}", 404, "source_not_found"],
    ["POST", "/webhooks/handbook", "{}", 401, "unauthorized"],
  ];
  for (const [method, path, body, status, error] of cases) {
    expect(await sidecar.call(method, path, { body }), path).toMatchObject({ status, body: { error } });
  }
  expect(await sidecar.history()).toEqual([]);
});

test("the OpenAPI document describes what the routes answer", async () => {
  const sidecar = await (await deployOne()).start();
  const { openapi, paths } = await sidecar.get("/api/openapi.json");
  const ajv = new Ajv2020({ validateFormats: false });
  const fits = (path, answer) =>
    ajv.validate(paths[path].get.responses[200].content["application/json"].schema, answer);
  const task = await sidecar.sync();

  expect(openapi).toBe("3.1.0");
  expect(fits("/api/tasks/{id}", task)).toBe(true);
  expect(fits("/api/tasks/{id}", { ...task, status: "done" })).toBe(false);
  expect(fits("/api/sources", await sidecar.get("/api/sources"))).toBe(true);
  expect(paths["/api/tasks"].get.parameters.map(({ name }) => name)).toEqual([
    "source",
    "status",
    "trigger",
    "page",
    "limit",
  ]);
});

test("the token guards all but the health and webhook routes", async () => {
  const { start } = await deployOne({ webhook_secret: HOOK_SECRET });
  const sidecar = await start({ env: { DIFY_GIT_API_TOKEN: "api-token-1" } });
  const statuses = (paths, headers?) =>
    Promise.all(paths.map(async (path) => (await fetch(sidecar.url + path, { headers })).status));
  const guarded = ["/", "/metrics", "/api/sources", "/api/tasks", "/api/openapi.json"];

  expect(await statuses(guarded)).toEqual(guarded.map(() => 401));
  expect(await statuses(guarded, { authorization: "Bearer api-token-1" })).toEqual(guarded.map(() => 200));
  expect(await statuses(["/healthz", "/readyz"])).toEqual([200, 200]);
  expect((await sidecar.push()).status).toBe(202);
});

test("a start that cannot work says why", async () => {
  const { start, launch } = await deployOne();
  const { url } = await start();
  const damaged = scratch();
  writeFileSync(join(damaged, "sidecar.db"), "This is no database. ".repeat(100));
  const cases = [
    [{ args: ["--host", "0.0.0.0"] }, 2, "DIFY_GIT_API_TOKEN"],
    [{ args: ["--port", "http"] }, 2, "--port must be a number"],
    [{ args: ["--port", new URL(url).port], env: { DIFY_GIT_HOME: scratch() } }, 2, "address already in use"],
    [{ args: ["--config", "absent.yaml"] }, 2, "absent.yaml"],
    [{ env: { DIFY_GIT_DATABASE_URL: "mysql://x" } }, 2, "must start with postgres://"],
    [{ env: { DIFY_GIT_HOME: damaged } }, 1, "If it is damaged, delete it"],
    [{}, 1, "Another sidecar is using"],
  ];
  const endings = await Promise.all(cases.map(([options]) => launch(options).ended));
  expect(endings).toMatchObject(
    cases.map(([, status, words]) => ({ status, stderr: expect.stringContaining(words) })),
  );
});

test("a run that outlasts drain_seconds is stopped, and the exit is clean", async () => {
  const remote = await serveGit(repository({ "a.md": "One" }));
  const held = holdRemote(remote);
  const sources = { handbook: { repo: remote.url, schedule: "1h" } };
  const sidecar = await (await deploy(sources, { server: { drain_seconds: 0.1 } })).start();
  await held.reached();

  expect(await sidecar.stop()).toMatchObject({ status: 0 });
  expect(
    sidecar
      .logs("")
      .slice(-3)
      .map(({ msg }) => msg),
  ).toEqual(["Draining", "Task interrupted", "Stopped"]);
});

const FIRST_FORMAT = readFileSync(new URL("../formats/sidecar-1.sql", import.meta.url), "utf8");

onBothStores((deploy) => {
  test("a database in the first format keeps its history, and its queued task runs", async () => {
    const repo = repository({ "a.md": "One" });
    const { start, sql, databaseUrl } = await deploy(
      { handbook: { repo: repo.path } },
      { server: { history_days: 36_500 } },
    );
    await sql(databaseUrl ? readFileSync("test/formats/sidecar-1.postgres.sql", "utf8") : FIRST_FORMAT);
    const sidecar = await start();
    const [queued, old] = await sidecar.history();

    expect(await sidecar.task(old)).toMatchObject({
      status: "completed",
      counts: { created: 1, skipped: 1 },
      files: [
        { path: "a.md", action: "created" },
        { path: "empty.md", action: "skipped" },
      ],
    });
    expect(await sidecar.finished(queued)).toMatchObject({ status: "completed", trigger: "webhook" });
  });
});

test("a task that has outlived ten sidecars is given up", async () => {
  const { start, sql } = await deployOne();
  await sql(`${FIRST_FORMAT} update tasks set status = 'running', deaths = 9 where status = 'queued'`);
  const sidecar = await start();
  expect((await sidecar.logged("Task failed")).error.message).toContain("died 10 times");
});

test("a database from a newer version is refused", async () => {
  const { launch, sql } = await deployOne();
  await sql(`${FIRST_FORMAT} insert into kysely_migration values ('999-future', '2100-01-01')`);
  expect(await launch().ended).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("A newer dify-git"),
  });
});
