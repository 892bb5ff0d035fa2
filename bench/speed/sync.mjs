import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { importTypeScript } from "../import-typescript.mjs";
import { crawl, verify } from "./crawl.mjs";
import { DIFY_GIT, measure, race, scratch, show, times } from "./measure.mjs";
import { change, generate, git, pathOf, serve } from "./repositories.mjs";

const MARKDOWN = { subdir: "", extensions: ["md"] };

const { startDify } = await importTypeScript("test/support/dify/stand-in.ts");

/** A stand-in Dify, and a sync to it that must report the counts given. */
async function mirror(path, latencyMs = 0) {
  const [dify, remote, home] = [await startDify({ latencyMs }), await serve(path), scratch()];
  const env = { DIFY_URL: dify.url, DIFY_API_KEY: dify.apiKey, DIFY_GIT_HOME: home };
  async function sync(expected) {
    dify.requests.length = 0;
    remote.connections = 0;
    const before = cachedBlobs(home);
    const result = await measure([...DIFY_GIT, "sync", remote.url, "--dataset", "Bench", "--json"], env);
    const { counts } = JSON.parse(readFileSync(result.output, "utf8"));
    assert.deepEqual(counts, { ...counts, ...expected, failed: 0 });
    // A first sync finds nothing to list, and later ones have state, so every read of documents is a poll.
    const requests = dify.requests.filter(
      ({ method, path }) => method !== "GET" || !path.includes("/documents"),
    );
    const polls = dify.requests.length - requests.length;
    const blobs = cachedBlobs(home) - before;
    const cost = `git connections ${remote.connections}, blobs ${blobs}, requests ${requests.length}, polls ${polls}`;
    return { ...result, requests: requests.length, cost };
  }
  return { dify, sync };
}

function cachedBlobs(home) {
  const head = readdirSync(home, { recursive: true }).find((name) => /(^|\/)HEAD$/.test(name));
  if (!head) return 0;
  const types = git(
    join(home, dirname(head)),
    "cat-file",
    "--batch-all-objects",
    "--batch-check=%(objecttype)",
  );
  return types.split("blob").length - 1;
}

export async function firstSync(files) {
  const { dify, sync } = await mirror(await generate(files, 2000), 50);
  const result = await sync({ created: files });
  console.log(`\nFirst sync of ${files} files, with 50 ms of latency`);
  show(
    "dify-git",
    result,
    `${(result.requests / files).toFixed(3)} requests a file, ${dify.maxInFlight} in flight`,
  );
  await dify.close();
}

export async function scaling(files, runs) {
  const sizes = [
    [files / 10, 500],
    [files / 10, 20_000],
    [files, 500],
  ];
  let base;
  for (const [amount, bytes] of sizes) {
    const path = await generate(amount, bytes);
    const { url } = await serve(path);
    const { crawled } = await race({ crawled: () => crawl(url, MARKDOWN) }, runs);
    assert.equal(await verify(crawled, path, MARKDOWN), amount);
    const { dify, sync } = await mirror(path);
    const first = await sync({ created: amount });
    base ??= { crawled, first };
    console.log(`\n${amount} files of about ${bytes} bytes, over git://`);
    show("crawl", crawled, times(crawled, base.crawled));
    show("first sync", first, `${times(first, base.first)}; ${first.cost}`);

    let edits = 0;
    async function editOne() {
      await change(path, pathOf(7), `Edit number ${++edits}.`);
      return sync({ updated: 1, unchanged: amount - 1 });
    }
    const later = await race(
      { "nothing changed": () => sync({ unchanged: amount }), "one file changed": editOne },
      runs,
    );
    for (const [name, result] of Object.entries(later)) show(name, result, result.cost);
    const documents = dify.documents("Bench");
    assert.equal(documents.length, amount);
    assert(
      documents.find(({ metadata }) => metadata.git_path === pathOf(7)).text.includes(`number ${edits}.`),
    );
    await dify.close();
  }
}
