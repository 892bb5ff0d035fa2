import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { configHash } from "../../src/crawl/parameters.ts";
import { crawler, failureOf } from "../support/crawl.ts";
import { serveGit } from "../support/git-server.ts";
import { pages, repository } from "../support/repository.ts";

const loseCache = (home) => rmSync(join(home, "cache"), { recursive: true });

describe.each([
  ["a server with filters", {}],
  ["a server without filters", { filter: false }],
  ["a server that filters, but sends no blob by its id", { protocol: 0 }],
  ["the dumb protocol", { dumb: true }],
])("%s", (_, settings) => {
  test("a first crawl delivers all, the next what changed, and one after a force-push all again", async () => {
    const repo = repository({ "a.md": "A", "docs/b.md": "B", "docs/c.md": "C" });
    const root = repo.head();
    const { url } = await serveGit(repo, settings);
    const { files, crawl } = crawler();
    expect(await files(url)).toEqual({ "a.md": "A", "docs/b.md": "B", "docs/c.md": "C" });
    expect(await files(url)).toEqual({});

    repo.commit({ "a.md": "A2", "docs/b.md": null });
    const dropped = repo.commit({ "docs/c.md": null, "moved.md": "C" });
    expect(await files(url)).toEqual({ "a.md": "A2", "moved.md": "C" });

    repo.commit({ "d.md": "D" }, { parent: root });
    expect(await crawl(url)).toMatchObject({
      files: { "a.md": "A", "docs/b.md": "B", "docs/c.md": "C", "d.md": "D" },
      logs: [`warn Commit ${dropped} is no longer in the history: delivering every file.`],
    });
  });

  test("a lost cache does not pass for a force-push, nor hide one", async () => {
    const repo = repository({ "a.md": "A" });
    const root = repo.head();
    const { url } = await serveGit(repo, settings);
    const { files, home } = crawler();
    await files(url);

    repo.commit({ "b.md": "B" });
    repo.commit({ "c.md": "C" });
    loseCache(home);
    expect(await files(url)).toEqual({ "b.md": "B", "c.md": "C" });

    repo.commit({ "d.md": "D" }, { parent: root });
    loseCache(home);
    expect(await files(url)).toEqual({ "a.md": "A", "d.md": "D" });
  });
});

test("a cursor far behind the head is still found", async () => {
  const repo = repository({ "a.md": "A" });
  const { url } = await serveGit(repo);
  const { files } = crawler();
  await files(url);
  for (let n = 1; n <= 70; n++) repo.commit({ "b.md": `B${n}` });
  expect(await files(url)).toEqual({ "b.md": "B70" });
});

test("only the wanted blobs are fetched, in one request, and an unchanged repository is only asked for its refs", async () => {
  const repo = repository({ ...pages(5), "unwanted.txt": "Unwanted" });
  const { url, requests } = await serveGit(repo);
  const { files } = crawler();
  const wants = () =>
    requests
      .splice(0)
      .flatMap(({ body }) => (body.includes("want ") ? [new Set(body.match(/(?<=want )\w{40}/g))] : []));

  expect(await files(url, { extensions: "md" })).toEqual(pages(5));
  const blobs = Object.keys(pages(5)).map((path) => repo.git("rev-parse", `main:${path}`));
  expect(wants()).toEqual([new Set([repo.head()]), new Set(blobs)]);

  await files(url, { extensions: "md" });
  expect(wants()).toEqual([]);
});

test("a tag range moves the cursor from release to release, and starts afresh where the last is no ancestor", async () => {
  const repo = repository({ "a.md": "A" });
  const root = repo.head();
  repo.git("tag", "v1.0.0");
  const { url } = await serveGit(repo);
  const { crawl, files } = crawler();
  const range = { tag: "^1" };
  expect(await files(url, range)).toEqual({ "a.md": "A" });

  repo.git("tag", "--message=Release", "v1.9.0", repo.commit({ "b.md": "B" }));
  repo.git("tag", "v1.11.0-rc.1", repo.commit({ "candidate.md": "RC" }));
  repo.git("tag", "v2.0.0", repo.commit({ "two.md": "2" }));
  expect((await crawl(url, range)).details).toMatchObject([
    { title: "b.md", description: `Git: ${url} @ v1.9.0` },
  ]);
  expect(await files(url, range)).toEqual({});

  repo.git("tag", "v1.10.0", repo.commit({ "c.md": "C" }, { on: "hotfix", parent: root }));
  expect(await files(url, range)).toEqual({ "a.md": "A", "c.md": "C" });

  expect(await failureOf(files(url, { tag: "^3" }))).toMatch(/^RefNotFound: No tag matches \^3 .*v2\.0\.0/);
  expect(await failureOf(files(url, { tag: "newest" }))).toMatch(/^InvalidSetting: Invalid tag range/);
});

test("a consumer that stops early, even at the last batch, leaves the cursor alone", async () => {
  const repo = repository(pages(60));
  const { start, stored, files } = crawler();
  for (const stopAt of ["processing", "completed"]) {
    for await (const { status } of start(repo.path)) if (status === stopAt) break;
    expect(stored.size).toBe(0);
  }
  expect(await files(repo.path)).toEqual(pages(60));
});

test("sync_mode full delivers everything despite the cursor", async () => {
  const repo = repository({ "a.md": "A" });
  const { files } = crawler();
  await files(repo.path);
  expect(await files(repo.path, { sync_mode: " Full " })).toEqual({ "a.md": "A" });
});

test("a result in parts stays at its commit, and no file is lost or repeated", async () => {
  const repo = repository(pages(12));
  const { url } = await serveGit(repo);
  const { crawl, home } = crawler({}, { maxResultBytes: 800 });
  expect(await failureOf(crawl(url))).toMatch(/^ResultTooLarge: .*oversize: parts/);

  const titles = async () => Object.keys((await crawl(url, { oversize: "parts" })).files);
  const first = await titles();
  repo.commit({ "0.md": "Edited" });
  loseCache(home);
  expect([...first, ...(await titles()), ...(await titles())]).toEqual(Object.keys(pages(12)).sort());
  expect(await titles()).toEqual(["0.md"]);
});

test("the hash of a selection is a stored format, and further parameters join it only when set", () => {
  const hash = (more) =>
    configHash("https://git.example/acme/docs.git", { extensions: ".TXT, .md", ...more });
  expect([hash({}), hash({ branch: "main", include: [], sync_mode: "full" })]).toEqual(
    Array(2).fill("cd1707603a86db16"),
  );
  const others = [{}, { tag: "^1" }, { encoding: "gbk" }, { include: ["a"] }, { exclude: ["a"] }].map(hash);
  expect(new Set(others).size).toBe(5);
});
