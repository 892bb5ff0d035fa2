import { rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { startDify } from "../support/dify/stand-in.ts";
import { mirrorTo } from "../support/mirror.ts";

const PATHS = ["a.md", "A.md", "b.md", "x/a.md", "x/b.md", "y/a.md", "left-out.txt"];
const TEXTS = ["Alpha", "Bravo", "Charlie", "Delta", ""];
const path = fc.constantFrom(...PATHS);
const earlier = fc.nat(5);

const change = fc.oneof(
  { weight: 3, arbitrary: fc.record({ write: path, text: fc.constantFrom(...TEXTS) }) },
  fc.record({ remove: path }),
  { weight: 2, arbitrary: fc.record({ move: path, to: path }) },
  fc.record({ swap: path, with: path }),
  fc.record({ revert: earlier }),
);

/** What befalls a run at its nth request. */
const fault = fc.record({
  at: fc.nat(9),
  kind: fc.constantFrom(
    "killed before",
    "killed after",
    "killed after",
    "refused",
    "forbidden",
    "lose-answer",
  ),
});

const step = fc.record({
  changes: fc.array(change, { minLength: 1, maxLength: 4 }),
  forcePush: fc.boolean(),
  loseState: fc.boolean(),
  wait: fc.boolean(),
  fault: fc.option(fault, { freq: 4, nil: undefined }),
});

function edit(files, change, history) {
  const next = { ...files };
  if ("revert" in change) return history.at(-1 - (change.revert % history.length));
  if ("write" in change) next[change.write] = change.text;
  if ("remove" in change) next[change.remove] = null;
  if ("move" in change) Object.assign(next, { [change.move]: null }, { [change.to]: files[change.move] });
  if ("swap" in change)
    Object.assign(next, { [change.swap]: files[change.with], [change.with]: files[change.swap] });
  return next;
}

function strike(dify, { at, kind }, stop) {
  let seen = 0;
  dify.intercept(({ method, path }) => {
    // Making the six fields would use up most of the places for a fault.
    if ((method === "POST" && /[\da-f]\/metadata$/.test(path)) || seen++ !== at) return undefined;
    if (kind === "refused") return { status: 400, body: { code: "invalid_param", message: "No" } };
    if (kind === "forbidden") return { status: 403, body: { code: "forbidden", message: "No" } };
    if (kind !== "lose-answer") stop.abort();
    return kind === "killed before" ? "drop" : "lose-answer";
  });
}

test.each([
  ["1.15.0", false],
  ["1.15.0", true],
  ["1.11.1", true],
])(
  "after any history and any faults, a clean sync leaves a true mirror (%s, pipeline: %s)",
  async (version, pipeline) => {
    const dify = await startDify({ version });
    onTestFinished(dify.close);
    const source = { extensions: "md", maxDelete: "100%", indexTimeout: 5 };
    const empty = Object.fromEntries(PATHS.map((path) => [path, null]));

    const property = fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 4 }), async (steps) => {
      // A request of an aborted run may still arrive, so each history has a knowledge base of its own.
      const { id } = dify.addDataset({ name: crypto.randomUUID(), pipeline });
      const foreign = [
        dify.addDocument(id, { name: "a.md", text: "By hand" }),
        dify.addDocument(id, { name: "handbook:notes.md", text: "By hand too" }),
        dify.addDocument(id, {
          name: "wiki:a.md",
          text: "Wiki",
          metadata: { git_source: "wiki", git_path: "a.md" },
        }),
      ];
      const history = [{ ...empty, "a.md": "Alpha", "b.md": "Bravo", "x/a.md": "Charlie" }];
      const { repo, home, sync, check } = mirrorTo(dify, history[0], id);
      // One request at a time, so that none is under way when a run is killed.
      const access = { url: dify.url, apiKey: dify.apiKey, concurrency: 1 };

      for (const { changes, forcePush, loseState, wait, fault } of steps) {
        history.push(changes.reduce((files, change) => edit(files, change, history), history.at(-1)));
        repo.commit(history.at(-1), forcePush ? { parent: null } : {});
        const stop = new AbortController();
        if (fault) strike(dify, fault, stop);
        const run = sync(source, { dify: access, signal: stop.signal, wait });
        await (fault ? run.catch(() => {}) : run);
        dify.intercept(undefined);
        if (loseState) rmSync(join(home, "sync"), { recursive: true });
      }

      const plan = await sync(source, { dryRun: true });
      expect(await sync(source)).toEqual(plan);
      const wanted = Object.entries(history.at(-1)).filter(([path, text]) => text && path.endsWith(".md"));
      const documents = dify.documents(id);
      const mirrored = documents.slice(foreign.length).map(({ name, metadata, chunks }) => {
        return [name, metadata.git_path, chunks.join().split("\n").at(-1)];
      });
      expect(mirrored.sort()).toEqual(wanted.map(([path, text]) => [`handbook:${path}`, path, text]).sort());
      expect(documents.slice(0, foreign.length)).toEqual(foreign);
      expect((await check(source)).files.filter(({ action }) => action !== "skipped")).toEqual([]);
    });
    await fc.assert(property, { seed: 4, numRuns: Number(process.env.RUNS ?? 25) });
  },
  1_000_000,
);
