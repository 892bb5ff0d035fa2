import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { GitClient } from "../../src/git/client.ts";
import { difyGit, startCommand } from "../support/command.ts";
import { crawler, failureOf } from "../support/crawl.ts";
import { serveGit } from "../support/git-server.ts";
import { spyOnGit } from "../support/git-spy.ts";
import { pages, repository } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";
import { setLimits } from "../support/settings.ts";

const FILES = pages(20, "docs/");
const FULL = { sync_mode: "full" };
const inside = (folder, ending = "") =>
  readdirSync(folder)
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
const cachesOf = (home) => inside(join(home, "cache"), ".git");
const packsOf = (cache, ending = ".pack") => inside(join(cache, "objects", "pack"), ending);
const longAgo = (path) => utimesSync(path, 0, 0);

function replace(path, change) {
  const content = change(readFileSync(path));
  rmSync(path);
  writeFileSync(path, content);
}

async function cached() {
  const repo = repository(FILES);
  const server = await serveGit(repo);
  const installed = crawler();
  await installed.files(server.url);
  return { repo, ...server, ...installed, cache: cachesOf(installed.home)[0] };
}

const eachPack = (ending, change) => (cache) => {
  for (const path of packsOf(cache, ending)) replace(path, change);
};

test.each([
  ["packs cut short", eachPack(".pack", (bytes) => bytes.subarray(0, 40))],
  [
    "bytes flipped in packs",
    eachPack(".pack", (bytes) => bytes.fill(0x55, bytes.length - 40, bytes.length - 30)),
  ],
  ["empty indexes", eachPack(".idx", () => "")],
  ["no objects", (cache) => rmSync(join(cache, "objects"), { recursive: true })],
  ["a garbled config", (cache) => writeFileSync(join(cache, "config"), "[[[")],
  ["a garbled shallow file", (cache) => writeFileSync(join(cache, "shallow"), "nonsense\n")],
  ["git's own stale lock", (cache) => writeFileSync(join(cache, "shallow.lock"), "")],
])("a cache with %s heals, whether or not there is news", async (_, damage) => {
  const { repo, url, cache, crawl } = await cached();
  damage(cache);
  expect(await crawl(url, FULL)).toMatchObject({ files: FILES, logs: [] });

  damage(cache);
  repo.commit({ "new.md": "New" });
  const { files, logs } = await crawl(url);
  expect({ files, logs }).toEqual({ files: { "new.md": "New" }, logs: [] });
});

test("a cache that vanishes in the middle of a run is fetched again, with the history that the run needs", async () => {
  const { repo, url, cache, files, home } = await cached();
  const first = repo.head();
  repo.commit({ "new.md": "New" });
  await files(url);

  const git = new GitClient(url, { home });
  expect(await git.isShaReachable(first)).toBe(true);
  rmSync(cache, { recursive: true });
  expect(await git.listAllFiles(first)).toHaveLength(20);
});

test("a run that is killed while it fetches leaves nothing that stops the next", async () => {
  const { url, settings } = await serveGit(repository(FILES));
  const env = { DIFY_GIT_HOME: scratch() };
  const run = startCommand(["crawl", url], { env });
  settings.intercept = ({ body }, response) =>
    body.includes("want ") && run.child.kill("SIGKILL") && run.ended.then(() => response.destroy());
  expect((await run.ended).status).toBe(null);

  settings.intercept = undefined;
  // Saves waiting until the lock counts as stale.
  longAgo(inside(join(env.DIFY_GIT_HOME, "cache"), ".lock")[0]);
  expect(await difyGit(["crawl", url], { env })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("Delivered 20 files"),
  });
});

test("on a full disk the other caches make room; if that is not enough, the error says so and nothing is lost", async () => {
  const { home, cache, files } = await cached();
  const other = await serveGit(repository({ "a.md": "A" }));
  const ballast = join(scratch(), "ballast");
  spyOnGit(`if [ $1 = fetch ] && { [ -e ${cache} ] || [ -e ${ballast} ]; }; then
    echo "fatal: write error: No space left on device" >&2; exit 128; fi`);

  writeFileSync(ballast, "");
  expect(await failureOf(files(other.url))).toMatch(/^DiskFull: The disk is full.*DIFY_GIT_HOME/);
  rmSync(ballast);
  mkdirSync(cache, { recursive: true });
  expect(await files(other.url)).toEqual({ "a.md": "A" });
  expect(cachesOf(home)).not.toContain(cache);
});

test("processes that share a cache, on different branches and at once, each get their own files", async () => {
  const repo = repository(FILES);
  const branches = ["one", "two", "three", "four"];
  for (const on of branches) repo.commit({ [`${on}.txt`]: on }, { on });
  const { url } = await serveGit(repo);
  const env = { DIFY_GIT_HOME: scratch() };
  const runs = await Promise.all(
    branches.map((branch) => difyGit(["crawl", url, "--branch", branch], { env })),
  );
  expect(runs.map(({ status, stdout }) => [status, stdout.trim().split("\n")])).toEqual(
    branches.map((branch) => [0, [...Object.keys(FILES).sort(), `${branch}.txt`]]),
  );
});

test("caches beyond the size limit, or long unused, are dropped, the stalest first", async () => {
  const { home, cache: first, files } = await cached();
  const crawlAnother = async () => {
    const before = cachesOf(home);
    await files((await serveGit(repository(FILES))).url);
    return cachesOf(home).find((cache) => !before.includes(cache));
  };
  setLimits({ cacheBytes: 2.5 * Number(readFileSync(join(first, "size"))) });
  const [second, third] = [await crawlAnother(), await crawlAnother()];
  expect(cachesOf(home)).toEqual([second, third].sort());

  setLimits({ cacheBytes: 2 ** 30 });
  longAgo(third);
  const fourth = await crawlAnother();
  expect(cachesOf(home)).toEqual([second, fourth].sort());
});

test("a cache that many fetches have fragmented starts afresh", async () => {
  const { url, cache, files } = await cached();
  const folder = dirname(packsOf(cache)[0]);
  for (let n = 0; n < 100; n++) writeFileSync(join(folder, `pack-${n}.pack`), "");
  expect(await files(url, FULL)).toEqual(FILES);
  expect(existsSync(join(folder, "pack-0.pack"))).toBe(false);
});

test("a home that cannot be written to is named", async () => {
  const home = join(scratch(), "file");
  writeFileSync(home, "");
  const { url } = await serveGit(repository(FILES));
  expect(await failureOf(crawler({}, { home }).files(url))).toMatch(
    /^StorageFailed: Cannot write to .*DIFY_GIT_HOME/,
  );
});
