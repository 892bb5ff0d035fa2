import { expect, test } from "vitest";
import { serveGit } from "../support/git-server.ts";
import { repository } from "../support/repository.ts";
import { HOOK_SECRET, holdRemote, holdWrites, onBothStores } from "./support/sidecar.ts";

onBothStores((deploy) => {
  test("running and queued tasks survive kill -9", async () => {
    const repo = repository({ "a.md": "One", "b.md": "Two" });
    const sources = { handbook: { repo: repo.path }, waiting: { repo: repo.path } };
    const { start, dify, mirror } = await deploy(sources, { server: { concurrency: 1 } });
    const killed = await start();
    const writes = holdWrites(dify, { skip: 1 });
    const running = await killed.ask();
    await writes.reached();
    const queued = await killed.ask("waiting");
    await killed.stop("SIGKILL");
    writes.open();

    const sidecar = await start();
    expect(await sidecar.finished(running)).toMatchObject({ status: "completed", attempts: 2 });
    expect(await sidecar.finished(queued)).toMatchObject({ status: "completed", attempts: 1 });
    const both = [
      ["a.md", "One"],
      ["b.md", "Two"],
    ];
    expect([mirror(), mirror("waiting")]).toEqual([both, both]);
  });

  test("SIGTERM lets a run finish, and leaves the rest for the next start", async () => {
    const repo = repository({ "a.md": "One" });
    const [quick, slow] = [await serveGit(repo), await serveGit(repo)];
    const { start } = await deploy(
      {
        handbook: { repo: quick.url, webhook_secret: HOOK_SECRET },
        slow: { repo: slow.url },
      },
      { server: { drain_seconds: 600 } },
    );
    const draining = await start();
    const [quickGate, slowGate] = [holdRemote(quick), holdRemote(slow)];
    const [finishing, unfinished] = [await draining.ask(), await draining.ask("slow")];
    await Promise.all([quickGate.reached(), slowGate.reached()]);
    expect((await draining.call("GET", "/readyz")).status).toBe(200);

    draining.stop();
    await draining.logged("Draining");
    expect((await draining.call("GET", "/readyz")).status).toBe(503);
    expect((await draining.call("GET", "/healthz")).status).toBe(200);
    const { body: late } = await draining.push();
    quickGate.open();
    expect(await draining.finished(finishing)).toMatchObject({ status: "completed" });
    // A second signal ends the wait.
    expect(await draining.stop()).toMatchObject({ status: 0, stdout: "" });
    expect(draining.logs("").slice(-2)).toMatchObject([{ msg: "Task interrupted" }, { msg: "Stopped" }]);
    expect(draining.logs("Task completed")).toHaveLength(1);

    slowGate.open();
    const sidecar = await start();
    expect(await sidecar.finished(unfinished)).toMatchObject({ status: "completed", attempts: 2 });
    expect(await sidecar.finished(late)).toMatchObject({ status: "completed", attempts: 1 });
  });
});
