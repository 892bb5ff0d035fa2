import { describe, expect, test } from "vitest";
import { serveGit } from "../support/git-server.ts";
import { repository } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";
import { hasPostgres, PASSWORD, usePostgres } from "./support/postgres.ts";
import { deploy, holdRemote, holdWrites, until } from "./support/sidecar.ts";

/** Homes of their own, as on two machines: no file lock stands between them. */
const startTwo = (start) => Promise.all([1, 2].map(() => start({ env: { DIFY_GIT_HOME: scratch() } })));

describe.skipIf(!hasPostgres)("sidecars on one Postgres", () => {
  const postgres = usePostgres();

  test("when one is killed mid-sync the other takes over, and the mirror has no duplicate", async () => {
    const files = Array.from({ length: 30 }, (_, index) => [`page-${index}.md`, `Page ${index}`]);
    const repo = repository(Object.fromEntries(files));
    const { start, dify, mirror } = await deploy({ handbook: { repo: repo.path } }, { postgres });
    const sidecars = await startTwo(start);
    const writes = holdWrites(dify, { skip: 10 });
    const task = await sidecars[0].ask();
    await writes.reached();
    const next = await sidecars[1].ask();
    const [victim, survivor] = sidecars[0].logs("Task started").length ? sidecars : sidecars.toReversed();
    await victim.stop("SIGKILL");
    writes.open();

    const takenOver = await survivor.finished(task);
    const after = await survivor.finished(next);
    expect(takenOver).toMatchObject({ status: "completed", attempts: 2 });
    expect(after.counts).toMatchObject({ unchanged: 30 });
    expect(Date.parse(after.started_at)).toBeGreaterThanOrEqual(Date.parse(takenOver.finished_at));
    expect(mirror()).toEqual(files.sort());
  });

  test("each schedule fires once, and either sidecar can cancel what the other runs", async () => {
    const repo = repository({ "a.md": "One" });
    const remote = await serveGit(repo);
    const sources = { handbook: { repo: remote.url }, timed: { repo: repo.path, schedule: "* * * * * *" } };
    const { start } = await deploy(sources, { postgres });
    const sidecars = await startTwo(start);
    const startsOf = (name, among = sidecars) =>
      among.flatMap(({ logs }) => logs("Task started")).filter(({ source }) => source === name);
    const held = holdRemote(remote);
    const task = await sidecars[0].ask();
    await held.reached();
    const [runner, other] = startsOf("handbook", [sidecars[0]]).length ? sidecars : sidecars.toReversed();

    await other.move(task, "cancel");
    expect(await runner.logged("Task interrupted")).toMatchObject({ task_id: task.task_id });
    await until(() => startsOf("timed").length >= 4);
    const seconds = startsOf("timed").map(({ created_at }) => created_at.slice(0, 19));
    expect(seconds).toEqual([...new Set(seconds)]);
  });

  test("a sidecar that loses Postgres stops its run, and takes it up again when Postgres is back", async () => {
    const remote = await serveGit(repository({ "a.md": "One" }));
    const { start, mirror } = await deploy({ handbook: { repo: remote.url } }, { postgres });
    const sidecar = await start();
    const held = holdRemote(remote);
    const task = await sidecar.ask();
    await held.reached();

    await postgres.stop();
    try {
      expect(await sidecar.call("GET", "/readyz")).toMatchObject({ status: 503 });
      expect(await sidecar.post("/api/sources/handbook/sync")).toMatchObject({ status: 500 });
      // The remote is still held, so the run can only have been stopped.
      await sidecar.logged("Cannot record a task");
    } finally {
      await postgres.start();
    }
    held.open();

    expect(await sidecar.finished(task)).toMatchObject({ status: "completed", attempts: 2 });
    expect(await sidecar.sync()).toMatchObject({ status: "completed" });
    expect(mirror()).toEqual([["a.md", "One"]]);
  });

  test("a wrong password is explained, and not shown", async () => {
    const { launch, databaseUrl } = await deploy({ handbook: { repo: repository({}).path } }, { postgres });
    const { ended } = launch({ env: { DIFY_GIT_DATABASE_URL: databaseUrl.replace(PASSWORD, "mistyped") } });
    expect(await ended).toMatchObject({
      status: 1,
      stderr:
        'Error: Cannot use Postgres: password authentication failed for user "test". Check DIFY_GIT_DATABASE_URL.\n',
    });
  });
});
