import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { serveGit } from "../support/git-server.ts";
import { repository } from "../support/repository.ts";
import { serveSsh, sshKey } from "../support/ssh.ts";
import { HOOK_SECRET, holdRemote, holdWrites, onBothStores, until } from "./support/sidecar.ts";

const DAY_MS = 86_400_000;

onBothStores((deploy) => {
  test("an interval and a cron line keep mirrors fresh, and idle polls leave no history", async () => {
    const repo = repository({ "a.md": "One" });
    const { start, mirror } = await deploy({
      handbook: { repo: repo.path, schedule: "1s" },
      timed: { repo: repo.path, schedule: "* * * * * *" },
      yearly: { repo: repo.path, schedule: "0 0 29 2 *" },
      manual: { repo: repo.path },
    });
    const sidecar = await start();
    const polls = (name) => sidecar.logs("Task completed").filter(({ source }) => source === name).length;
    await until(() => polls("handbook") >= 2 && polls("timed") >= 2);
    const commit = repo.commit({ "a.md": null, "b.md": "Two" });
    await until(
      async () =>
        (await sidecar.source()).commit === commit && (await sidecar.source("timed")).commit === commit,
    );

    expect([mirror(), mirror("timed")]).toEqual([[["b.md", "Two"]], [["b.md", "Two"]]]);
    expect(await sidecar.history("source=handbook&status=completed")).toMatchObject([
      { trigger: "schedule", commit, counts: { created: 1, deleted: 1 } },
      { trigger: "schedule", counts: { created: 1 } },
    ]);
    expect((await sidecar.get("/api/sources")).sources).toMatchObject([
      { name: "handbook", schedule: "1s", state: "fresh", ref: "main", last_success_at: expect.any(String) },
      { name: "timed", schedule: "* * * * * *", state: "fresh" },
      {
        name: "yearly",
        state: "new",
        next_run_at: expect.toSatisfy((at) => Date.parse(at) <= Date.now() + DAY_MS),
      },
      { name: "manual", schedule: "off", state: "new", next_run_at: null, recent: [] },
    ]);
  });

  test("pushes during a sync make one more run, and a push to another branch makes none", async () => {
    const repo = repository({ "a.md": "One" });
    const { start, dify, mirror } = await deploy({
      handbook: { repo: repo.path, webhook_secret: HOOK_SECRET },
    });
    const sidecar = await start();
    const writes = holdWrites(dify);
    const first = await sidecar.push();
    expect(first.status).toBe(202);
    await writes.reached();

    const commit = repo.commit({ "b.md": "Two" });
    const hosts = ["GitHub", "GitLab", "Gitea", "Gitee", "Bitbucket Cloud", "Azure DevOps"];
    const later = await Promise.all(hosts.map((host) => sidecar.push("refs/heads/main", { host })));
    expect(later).toEqual(hosts.map(() => ({ status: 202, body: { task_id: later[0].body.task_id } })));
    expect(await sidecar.metrics()).toMatchObject({ 'queue_depth{source="handbook"}': 1 });
    expect((await sidecar.metrics())['lag_seconds{source="handbook"}']).toBeGreaterThan(0);
    writes.open();
    await sidecar.finished(later[0].body);

    expect(await sidecar.push("refs/heads/draft")).toEqual({ status: 202, body: { task_id: null } });
    expect(await sidecar.push("refs/heads/main", { secret: "wrong" })).toMatchObject({
      status: 401,
      body: { error: "unauthorized" },
    });
    expect(await sidecar.history()).toMatchObject([
      { trigger: "webhook", status: "completed", commit },
      { trigger: "webhook", status: "completed", task_id: first.body.task_id },
    ]);
    expect(mirror()).toEqual([
      ["a.md", "One"],
      ["b.md", "Two"],
    ]);
    expect(await sidecar.source()).toMatchObject({ state: "fresh", behind_since: null });
  });

  test("a new tag reaches a source that uses SSH, though the payload names a web host", async () => {
    const repo = repository({ "a.md": "One" });
    repo.git("tag", "v1.0.0", "main");
    const key = sshKey();
    const [ssh, web] = [await serveSsh(repo, { keys: [key] }), await serveGit(repo)];
    const { start, mirror } = await deploy({
      handbook: { repo: ssh.url, ssh_key: key.private, tag: "^1", webhook_secret: HOOK_SECRET },
    });
    const sidecar = await start();
    const { body } = await sidecar.call("POST", "/webhooks/handbook", {
      headers: { "x-gitlab-token": HOOK_SECRET },
      body: JSON.stringify({
        ref: "refs/tags/v1.0.0",
        project: { web_url: web.origin, git_http_url: web.url },
      }),
    });

    expect(await sidecar.finished(body)).toMatchObject({ status: "completed" });
    expect(mirror()).toEqual([["a.md", "One"]]);
    expect(await sidecar.source()).toMatchObject({ ref: "v1.0.0" });
    expect(web.requests).toEqual([]);
    expect((await sidecar.push("refs/heads/main")).body).toEqual({ task_id: null });
  });

  test("the daily comparison heals drift that polls cannot see, and old history goes", async () => {
    const repo = repository({ "a.md": "One" });
    const { start, dify, sql } = await deploy({ handbook: { repo: repo.path, webhook_secret: HOOK_SECRET } });
    const sidecar = await start();
    const [old, recent] = [await sidecar.sync(), await sidecar.sync()];
    const [{ id }] = dify.documents("handbook");
    dify.setMetadata("handbook", id, { git_fingerprint: "tampered" });
    expect((await sidecar.sync()).counts).toMatchObject({ updated: 0, unchanged: 1 });
    await sidecar.stop();

    await sql(
      `update sources set compared_at = compared_at - ${DAY_MS}, next_run_at = next_run_at - ${DAY_MS}`,
    );
    await sql(`update tasks set finished_at = finished_at - ${89 * DAY_MS}`);
    await sql(`update tasks set finished_at = finished_at - ${2 * DAY_MS} where id = '${old.task_id}'`);
    const nextDay = await start();

    expect(await nextDay.logged("Task completed")).toMatchObject({
      trigger: "schedule",
      counts: { updated: 1 },
    });
    expect(await nextDay.task(old)).toMatchObject({ error: "task_not_found" });
    expect(await nextDay.task(recent)).toMatchObject({ status: "completed" });
  });

  test("SIGHUP adds, changes and removes sources, and a bad file changes nothing", async () => {
    const repo = repository({ "a.md": "One", "b.txt": "Two" });
    const remote = await serveGit(repo);
    const handbook = { repo: repo.path, schedule: "1h", extensions: "md" };
    const steady = { repo: repo.path, schedule: "1h" };
    const { start, configure, file, mirror } = await deploy({
      handbook,
      steady,
      leaving: { repo: remote.url },
    });
    const sidecar = await start();
    await sidecar.logged("Task completed", 2);
    const held = holdRemote(remote);
    const doomed = await sidecar.ask("leaving");
    await held.reached();
    const before = await sidecar.source("steady");

    writeFileSync(file, "sources:\n  handbook:\n    rpeo: x\n");
    await sidecar.reload();
    expect(sidecar.logs("Not reloaded")).toMatchObject([
      { level: "error", msg: expect.stringContaining(file) },
    ]);
    expect(await sidecar.sync()).toMatchObject({ status: "completed" });

    configure({ handbook: { ...handbook, extensions: "txt" }, steady, added: steady });
    await sidecar.reload();
    await sidecar.logged("Task completed", 5);
    await sidecar.logged("Task interrupted");

    expect([mirror(), mirror("added").length]).toEqual([[["b.txt", "Two"]], 2]);
    expect(await sidecar.source("steady")).toEqual(before);
    expect(await sidecar.source("leaving")).toMatchObject({ error: "source_not_found" });
    expect(await sidecar.task(doomed)).toMatchObject({ status: "cancelled" });
  });
});
