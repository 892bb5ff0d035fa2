import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { expect, test } from "vitest";
import { serveGit } from "../support/git-server.ts";
import { listen } from "../support/listen.ts";
import { repository } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";
import { PASSWORD } from "./support/postgres.ts";
import { breakRemote, HOOK_SECRET, holdRemote, onBothStores, until } from "./support/sidecar.ts";

onBothStores((deploy) => {
  test("a task reports each file, as a plan, a sync or a full sync, and tasks can be listed", async () => {
    const repo = repository({ "a.md": "One", "empty.md": "" });
    const remote = await serveGit(repo);
    const { start, mirror } = await deploy({
      handbook: { repo: remote.url, host_type: "github" },
      other: { repo: repo.path, branch: "nope" },
    });
    const sidecar = await start();
    const files = [
      { path: "a.md", action: "created", url: `${remote.origin}/acme/handbook/blob/main/a.md` },
      { path: "empty.md", action: "skipped", reason: expect.stringContaining("empty") },
    ];

    const plan = await sidecar.sync("handbook", { dry_run: true });
    expect(plan).toMatchObject({ status: "completed", dry_run: true, files });
    expect(mirror()).toEqual([]);
    expect(await sidecar.source()).toMatchObject({ state: "new", commit: null, remote_commit: repo.head() });
    const real = await sidecar.sync();
    expect(real).toMatchObject({ trigger: "api", attempts: 1, commit: repo.head(), files, error: null });
    const full = await sidecar.sync("handbook", { full: true });
    expect(full.counts).toMatchObject({ updated: 1, unchanged: 0 });
    const failed = await sidecar.sync("other");
    expect(failed).toMatchObject({
      status: "failed",
      error: { kind: "RefNotFound" },
      counts: null,
      files: [],
    });

    const ids = (tasks) => tasks.map(({ task_id }) => task_id);
    const second = await sidecar.get("/api/tasks?limit=3&page=2");
    expect(ids(await sidecar.history())).toEqual(ids([failed, full, real, plan]));
    expect(second).toMatchObject({ tasks: [{ task_id: plan.task_id }], total: 4, has_more: false });
    expect(await sidecar.get("/api/tasks?limit=2&source=handbook")).toMatchObject({
      total: 3,
      has_more: true,
    });
    expect(ids(await sidecar.history("status=failed&trigger=api"))).toEqual(ids([failed]));
    expect(await sidecar.metrics()).toMatchObject({
      'runs_total{source="handbook",outcome="completed"}': 2,
      'runs_total{source="other",outcome="failed"}': 1,
      'files_total{source="handbook",action="created"}': 1,
      'run_duration_seconds_count{source="handbook"}': 2,
      'last_success_timestamp_seconds{source="handbook"}': Date.parse(full.finished_at) / 1000,
      'last_success_timestamp_seconds{source="other"}': 0,
      'lag_seconds{source="handbook"}': 0,
      'failing{source="other"}': 1,
    });
  });

  test("a task is paused, resumed, cancelled and retried", async () => {
    const repo = repository({ "a.md": "One" });
    const { start, dify, mirror } = await deploy({
      handbook: { repo: repo.path, webhook_secret: HOOK_SECRET },
    });
    const sidecar = await start();
    dify.indexing(() => "stuck");
    const task = await sidecar.ask();
    await until(async () => (await sidecar.task(task)).progress?.stage === "indexing");
    expect(await sidecar.task(task)).toMatchObject({
      status: "running",
      commit: repo.head(),
      progress: { total: 1 },
    });
    expect(await sidecar.move(task, "resume")).toMatchObject({ error: "invalid_state" });
    expect(await sidecar.move(task, "retry")).toMatchObject({ error: "invalid_state" });

    expect(await sidecar.move(task, "pause")).toMatchObject({ status: "paused", progress: null });
    await sidecar.logged("Task interrupted");
    const { body: pushed } = await sidecar.push();
    // The dry run is younger, so it has overtaken the push.
    await sidecar.sync("handbook", { dry_run: true });
    expect(await sidecar.task(pushed)).toMatchObject({ status: "queued", attempts: 0 });
    expect(await sidecar.move(pushed, "cancel")).toMatchObject({ status: "cancelled" });

    await sidecar.move(task, "resume");
    await until(async () => (await sidecar.task(task)).status === "running");
    expect(await sidecar.move(task, "cancel")).toMatchObject({ status: "cancelled", attempts: 2 });
    expect(await sidecar.move(task, "pause")).toMatchObject({ error: "invalid_state" });

    dify.indexing(() => "available");
    const again = await sidecar.finished(await sidecar.move(task, "retry"));
    expect(again).toMatchObject({ status: "completed", trigger: "retry" });
    expect(await sidecar.task(task)).toMatchObject({ status: "cancelled" });
    expect(mirror()).toEqual([["a.md", "One"]]);
  });

  test("passing faults are retried up to the limit, and failing and recovering are announced", async () => {
    const remote = await serveGit(repository({ "a.md": "One" }));
    const notices = [];
    const receiver = await listen(
      createServer(async (request, response) => {
        notices.push(await json(request));
        response.writeHead(notices.length === 1 ? 502 : 200).end();
      }),
    );
    const server = { retries: 1, notify_url: `http://127.0.0.1:${receiver}/hook` };
    const sidecar = await (await deploy({ handbook: { repo: remote.url } }, { server })).start();
    const mend = breakRemote(remote);

    const doomed = await sidecar.sync();
    expect(doomed).toMatchObject({ status: "failed", attempts: 2, error: { kind: "NetworkError" } });
    expect(await sidecar.source()).toMatchObject({ state: "failing", last_error: doomed.error });

    const lucky = await sidecar.ask();
    const waiting = await until(async () => (await sidecar.history("status=retrying"))[0]);
    mend();
    const done = await sidecar.finished(lucky);
    expect(waiting).toMatchObject({ task_id: lucky.task_id, error: doomed.error });
    expect(done).toMatchObject({ status: "completed", attempts: 2, error: null });
    expect(Date.parse(done.started_at)).toBeGreaterThanOrEqual(Date.parse(waiting.retry_at));

    await until(() => notices.length === 3);
    const failing = { event: "failing", source: "handbook", task_id: doomed.task_id, error: doomed.error };
    expect(notices).toMatchObject([
      failing,
      failing,
      { event: "recovered", task_id: lucky.task_id, error: null },
    ]);
  });

  test("a refused token is not retried, a rotated one is picked up, and neither shows anywhere", async () => {
    const remote = await serveGit(repository({ "a.md": "One" }), { token: "the-new-token" });
    const tokenFile = join(scratch(), "token");
    writeFileSync(tokenFile, "the-old-token");
    const { start, dify, stored } = await deploy({
      handbook: { repo: remote.url, token: "$" + "{TOKEN}", schedule: "1s", webhook_secret: HOOK_SECRET },
      inline: { repo: remote.url.replace("//", "//me:the-inline-token@") },
    });
    const sidecar = await start({ env: { TOKEN_FILE: tokenFile } });
    await sidecar.logged("Task failed", 2);
    await sidecar.sync("inline");
    writeFileSync(tokenFile, "the-new-token");
    await sidecar.logged("Task completed");

    // However often the poll failed, it is in the history once.
    expect((await sidecar.source()).recent).toMatchObject([
      { status: "completed" },
      { status: "failed", attempts: 1, error: { kind: "AuthenticationFailed" } },
    ]);
    const shown = [await sidecar.get("/api/sources"), await sidecar.history(), await sidecar.stop()];
    const everything = JSON.stringify([shown, await stored()]);
    expect(await stored()).toContain("AuthenticationFailed");
    const secrets = [
      "the-old-token",
      "the-new-token",
      "the-inline-token",
      HOOK_SECRET,
      dify.apiKey,
      PASSWORD,
    ];
    expect(secrets.filter((secret) => everything.includes(secret))).toEqual([]);
  });

  test("four sources run at a time, and a slow one holds up no other", async () => {
    const repo = repository({ "a.md": "One" });
    const [slow, others] = [await serveGit(repo), await serveGit(repo)];
    const names = ["b", "c", "d", "e", "f"];
    const sources = Object.fromEntries(names.map((name) => [name, { repo: others.url }]));
    const sidecar = await (await deploy({ slow: { repo: slow.url }, ...sources })).start();
    const [stuck, crowd] = [holdRemote(slow), holdRemote(others)];
    const first = await sidecar.ask("slow");
    await stuck.reached();
    const second = await sidecar.ask("slow", { full: true });
    const tasks = await Promise.all(names.map((name) => sidecar.ask(name)));

    await crowd.reached(3);
    expect(await sidecar.history("status=running")).toHaveLength(4);
    crowd.open();
    for (const task of tasks) expect(await sidecar.finished(task)).toMatchObject({ status: "completed" });
    expect((await sidecar.source("slow")).active).toMatchObject([
      { task_id: first.task_id, status: "running" },
      { task_id: second.task_id, status: "queued" },
    ]);
  });

  test("a file that Dify cannot index completes the task, but leaves the source failing", async () => {
    const { start, dify } = await deploy({
      handbook: { repo: repository({ "a.md": "One", "b.md": "Two" }).path },
    });
    dify.indexing(({ name }) => (name.endsWith("b.md") ? { error: "Out of quota" } : "available"));
    const sidecar = await start();

    expect(await sidecar.sync()).toMatchObject({ status: "completed", counts: { created: 1, failed: 1 } });
    expect(await sidecar.source()).toMatchObject({
      state: "failing",
      last_success_at: null,
      last_error: {
        kind: "FilesFailed",
        message: expect.stringMatching(/^1 file failed\. b\.md: .*Out of quota/),
      },
    });
  });
});
