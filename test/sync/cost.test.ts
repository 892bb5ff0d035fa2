import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { spyOnGit } from "../support/git-spy.ts";
import { isWrite, linesOf, mirror, pages } from "../support/mirror.ts";
import { repository, submodule } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";

test("an unchanged commit costs one request, and gives the same report as a full comparison", async () => {
  const { sync, check, requestsOf } = await mirror({ ...pages(3), "logo.png": Buffer.from([0, 1]) });
  await sync();

  expect(await requestsOf(sync)).toEqual(["GET /datasets"]);
  expect(await sync()).toEqual(await check());
});

test("two sources in one knowledge base do not outdate each other's state", async () => {
  const { repo, sync, requestsOf } = await mirror(pages(3));
  const wiki = { repo: repository(pages(2), { name: "wiki" }).path };
  await sync();
  await sync(wiki);
  repo.commit({ "new.md": "New." });
  await sync();

  expect(await requestsOf(() => sync(wiki))).toEqual(["GET /datasets"]);
  expect(await requestsOf(sync)).toEqual(["GET /datasets"]);
});

test("with no local state, a second run writes nothing", async () => {
  const { sync, requestsOf } = await mirror(pages(120));
  await sync();

  expect((await requestsOf(() => sync({}, { home: scratch() }))).filter(isWrite)).toEqual([]);
});

test.each([true, false])("one changed file needs no listing (waiting: %s)", async (wait) => {
  const { repo, sync, requestsOf } = await mirror(pages(120));
  await sync();
  for (const text of ["Changed.", "Changed again."]) {
    repo.commit({ "docs/page-7.md": text });
    const requests = await requestsOf(() => sync({}, { wait }));

    expect(requests.filter((request) => request !== "GET /documents/:id")).toEqual([
      "GET /datasets",
      "POST /documents/metadata",
      "POST /documents/:id/update-by-text",
      "POST /documents/metadata",
      ...(wait ? ["GET /datasets/:id"] : []),
    ]);
  }
});

test("a look at only the changed paths plans what a whole comparison does", async () => {
  const latin = Buffer.from([0x63, 0x61, 0x66, 0xe9]);
  const { repo, sync, check } = await mirror({
    ...pages(1200),
    "docs/.gitattributes": "*.txt encoding=windows-1252\nmade.md linguist-generated\n",
    "logo.png": Buffer.from([0, 1]),
    "empty.md": "",
  });
  await sync();
  const { commands } = spyOnGit();
  const listsAll = async (changes) => {
    repo.commit(changes);
    const whole = await check({}, { home: scratch() });
    const before = commands().length;
    expect(await sync()).toEqual(whole);
    expect(await sync()).toEqual(await sync({}, { dryRun: true, compare: true }));
    return (
      commands()
        .slice(before)
        .filter((command) => /ls-tree .* \w{40}$/.test(command)).length > 1
    );
  };

  expect(await listsAll({ "docs/deep/a*.txt": latin, "docs/made.md": "Made.", "empty.md": "Filled." })).toBe(
    false,
  );
  expect(
    await listsAll({ "docs/page-3.md": null, "docs/page-3.md/in.md": "Text number 3.", lib: submodule() }),
  ).toBe(false);
  expect(await listsAll({ "docs/page-1199.md": "", "logo.png": null, lib: null })).toBe(false);
  expect(await listsAll({})).toBe(false);
  expect(await listsAll({ "docs/.gitattributes": null })).toBe(true);
  expect(await listsAll({ "docs\\page-5.md": "A twin." })).toBe(true);
  expect(await listsAll({ "docs/page-5.md": null })).toBe(true);
});

test("a first sync labels in batches, and keeps as many requests in flight as allowed", async () => {
  const { dify, sync, requestsOf } = await mirror(pages(200), { latencyMs: 20 });
  const { url, apiKey } = dify;

  const requests = await requestsOf(() => sync({}, { dify: { url, apiKey, concurrency: 5 } }));
  expect(requests.length).toBeLessThan(220);
  expect(dify.maxInFlight).toBe(5);
});

test("a dry run and a check write nothing, and create no knowledge base", async () => {
  const { dify, sync, check, requestsOf } = await mirror(pages(2));

  expect(await requestsOf(() => sync({}, { dryRun: true }))).toEqual(["GET /datasets"]);
  expect((await check()).counts.created).toBe(2);
  expect(dify.dataset("Handbook")).toBeUndefined();
});

test("a knowledge base's name is the same however it was pasted", async () => {
  const { sync } = await mirror(pages(1));
  await sync({ dataset: "100% of_a\\b" });

  expect((await sync({ dataset: ' "100%\u00a0of_a\\b" ' })).counts).toMatchObject({
    unchanged: 1,
    created: 0,
  });
});

test("a full run sends everything again, to the same documents", async () => {
  const { sync, documents } = await mirror(pages(3));
  await sync();
  const before = documents();

  expect((await sync({}, { full: true })).counts).toMatchObject({ updated: 3, unchanged: 0 });
  expect(documents()).toEqual(before);
});

test("a document deleted by hand is noticed although the commit is the same", async () => {
  const { dify, sync, document } = await mirror(pages(3));
  await sync();
  dify.deleteDocument("Handbook", document("docs/page-0.md").id);

  expect(linesOf(await sync())).toEqual(["created docs/page-0.md"]);
});

test("what another machine sent is noticed", async () => {
  const { repo, sync, document } = await mirror({ "a.md": "One." });
  await sync();
  repo.commit({ "a.md": "Twenty-two." });
  await sync({}, { home: scratch() });
  repo.commit({ "a.md": "One." });

  expect(linesOf(await sync())).toEqual(["updated a.md"]);
  expect(document("a.md").text).toContain("One.");
});

test.each([
  ["emptied", () => ""],
  ["cut short", (text) => text.slice(0, -9)],
  ["altered", (text) => text.replaceAll("page-1", "page-9")],
])("state that was %s is rebuilt", async (_, damage) => {
  const { repo, home, sync, requestsOf } = await mirror(pages(3));
  await sync();
  const files = readdirSync(home, { recursive: true }).filter((name) => /\.(state|json)$/.test(name));
  for (const file of files) writeFileSync(join(home, file), damage(readFileSync(join(home, file), "utf8")));
  repo.commit({ "docs/page-2.md": "Changed." });

  expect(files).toHaveLength(2);
  expect(linesOf(await sync())).toEqual(["updated docs/page-2.md"]);
  expect(await requestsOf(sync)).toEqual(["GET /datasets"]);
});

test("two runs of one source take turns", async () => {
  const { sync, names, logs } = await mirror(pages(20));

  const reports = await Promise.all([sync(), sync()]);
  expect(reports.map(({ counts }) => counts.created).sort()).toEqual([0, 20]);
  expect(names()).toHaveLength(20);
  expect(logs).toContain('Waiting for another run of "handbook" to end.');
});

test("a new release sends only the files that differ", async () => {
  const { repo, sync } = await mirror(pages(3));
  repo.git("tag", "v2.0.0", "main");
  await sync({ tag: "^2" });
  const release = repo.commit({ "docs/page-1.md": "Second release." });
  repo.git("tag", "-a", "-m", "Release", "v2.10.0", release);
  repo.git("tag", "v3.0.0", repo.commit({ "docs/page-2.md": "Too new." }));

  const report = await sync({ tag: "^2" });
  expect(report.commit).toBe(release);
  expect(linesOf(report)).toEqual(["updated docs/page-1.md"]);
});

test("a checkout is the same source as the repository that it was cloned from", async () => {
  const { sync } = await mirror(pages(2));
  const checkouts = ["one", "two"].map((name) => repository(pages(2), { name }));
  checkouts[0].git("config", "remote.origin.url", "https://github.com/acme/handbook.git");
  checkouts[1].git("config", "remote.origin.url", "git@github.com:acme/handbook");
  await sync({ repo: checkouts[0].path });

  expect((await sync({ repo: checkouts[1].path })).counts).toMatchObject({ unchanged: 2, created: 0 });
});

test("another branch uploads only what differs, and moves every link", async () => {
  const { repo, sync, document } = await mirror(pages(2));
  repo.git("config", "remote.origin.url", "https://someone:hunter2@github.com/acme/handbook.git");
  await sync();
  repo.commit({ "docs/page-1.md": "On the next branch." }, { on: "next" });

  expect(linesOf(await sync({ branch: "next" }))).toEqual(["updated docs/page-1.md"]);
  expect(document("docs/page-0.md").metadata).toMatchObject({
    git_repo: "https://github.com/acme/handbook",
    git_url: "https://github.com/acme/handbook/blob/next/docs/page-0.md",
  });
});
