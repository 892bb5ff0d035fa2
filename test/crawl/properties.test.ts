import fc from "fast-check";
import { expect, test } from "vitest";
import { sha256 } from "../../src/common/hash.ts";
import { crawler } from "../support/crawl.ts";
import { serveGit } from "../support/git-server.ts";
import { pages, repository } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";
import { setLimits } from "../support/settings.ts";
import { path, RUNS, text, textFiles, unusableFiles } from "./arbitraries.ts";

const MAIN = { branch: "main" };
const hashOf = (url, subdir = "", extensions = "") =>
  sha256(`${url}:main:${subdir}:${extensions}`).slice(0, 16);

/** Each run starts a new history in one real repository, and gets a datasource with an empty storage. */
function property(name, arbitraries, check) {
  test(name, async () => {
    const repo = repository();
    const home = scratch();
    const run = (input) => {
      const begin = (files) => repo.commit(files, { parent: null });
      return check(input, { repo, begin, ...crawler({}, { home }) });
    };
    await fc.assert(fc.asyncProperty(fc.record(arbitraries), run), RUNS);
  });
}

property("Structure", { files: textFiles({ minKeys: 1 }) }, async ({ files }, { repo, begin, crawl }) => {
  begin(files);
  const expected = Object.entries(files).map(([title, content]) => ({
    title,
    content,
    source_url: `git:${hashOf(repo.path)}:${title}`,
    description: `Git: ${repo.path} @ main`,
  }));
  expect(new Set((await crawl(repo.path, MAIN)).details)).toEqual(new Set(expected));
});

property(
  "Batching",
  {
    good: fc.oneof(fc.integer({ min: 1, max: 160 }), fc.constantFrom(49, 50, 51, 100)),
    // By these endings a skipped file sorts among the good ones, or after them all.
    skipped: fc.uniqueArray(fc.oneof(fc.nat(160), fc.constantFrom("y", "z"))),
  },
  async ({ good, skipped }, { repo, begin, crawl }) => {
    begin({ ...pages(good), ...Object.fromEntries(skipped.map((name) => [`${name}.bin`, "\0"])) });
    const { batches, details } = await crawl(repo.path, MAIN);
    const total = good + skipped.length;

    expect(details.map(({ title }) => title)).toEqual(Object.keys(pages(good)).sort());
    expect(batches.at(-1)).toMatchObject({ status: "completed", completed: total });
    for (const [index, batch] of batches.entries()) {
      expect(batch.web_info_list.length).toBeLessThanOrEqual(50);
      expect(batch.total).toBe(total);
      expect(batch.completed).toBeGreaterThan(batches[index - 1]?.completed ?? 0);
      if (index < batches.length - 1) expect(batch.status).toBe("processing");
    }
  },
);

property(
  "Empty result",
  { files: textFiles(), bad: unusableFiles, why: fc.constantFrom("skipped", "filtered", "unchanged") },
  async ({ files, bad, why }, { repo, begin, crawl }) => {
    begin(why === "skipped" ? bad : { ...files, ...bad });
    if (why === "unchanged") await crawl(repo.path, MAIN);
    const { batches } = await crawl(repo.path, { ...MAIN, extensions: why === "filtered" ? "adoc" : "" });
    expect(batches).toEqual([{ web_info_list: [], status: "completed", total: 0, completed: 0 }]);
  },
);

property(
  "Filtering",
  { good: textFiles(), bad: unusableFiles, hidden: path, over: fc.integer({ min: 1, max: 50 }) },
  async ({ good, bad, hidden, over }, { repo, begin, crawl }) => {
    setLimits({ textFileBytes: 1000 });
    const unwanted = {
      ...bad,
      "over.log": "x".repeat(1000 + over),
      [`.git/${hidden}`]: "Text",
      [`vendor.d/.git/${hidden}`]: "Text",
    };
    const wanted = { ...good, "just.log": "x".repeat(1000) };
    begin({ ...wanted, ...unwanted });
    const { files, omitted } = await crawl(repo.path, MAIN);
    expect(files).toEqual(wanted);
    expect(Object.keys(omitted).sort()).toEqual(Object.keys(unwanted).sort());
  },
);

property(
  "Normalisation",
  {
    name: path,
    start: fc.constantFrom("", "\\", ".\\", ".\\.\\", "\\\\"),
    separator: fc.constantFrom("/", "\\"),
    climbs: fc.boolean(),
  },
  async ({ name, start, separator, climbs }, { repo, begin, crawl }) => {
    const committed = `${start}${climbs ? "..\\" : ""}${name.replaceAll("/", separator)}`;
    begin({ [committed]: "Text" });
    const crawled = crawl(repo.path, MAIN);
    if (climbs) return void (await expect(crawled).rejects.toThrow(/^Path traversal detected: /));
    expect((await crawled).details).toMatchObject([
      { title: name, source_url: `git:${hashOf(repo.path)}:${name}` },
    ]);
  },
);

property(
  "Cursor",
  {
    files: textFiles(),
    subdir: fc.constantFrom("", "docs"),
    extensions: fc.shuffledSubarray([".md", " .TXT", "rst "]),
    sync_mode: fc.constantFrom("full", "incremental", ""),
  },
  async ({ files, subdir, extensions, sync_mode }, { repo, begin, crawl, stored }) => {
    const head = begin({ ...files, "docs/a.md": "Text" });
    await crawl(repo.path, { ...MAIN, subdir, sync_mode, extensions: extensions.join(",") });
    const sorted = extensions.map((each) => each.trim().toLowerCase()).sort();
    const hash = hashOf(repo.path, subdir, sorted.join(","));
    expect(Object.fromEntries(stored)).toEqual({ [`git_sha:${hash}`]: head, [`git_failed:${hash}`]: "[]" });
  },
);

property(
  "Retry",
  {
    fates: fc.dictionary(path, fc.constantFrom("fine", "recovers", "deleted", "stays lost"), { maxKeys: 5 }),
  },
  async ({ fates }, { repo, begin, crawl, stored }) => {
    const those = (...wanted) => Object.keys(fates).filter((name) => wanted.includes(fates[name]));
    const filesFor = (names) => Object.fromEntries(names.map((name) => [name, `Text of ${name}`]));
    const failed = () => JSON.parse(stored.get(`git_failed:${hashOf(repo.path)}`)).sort();
    const lose = (names) => names.map((name) => repo.loseBlob(`Text of ${name}`));
    begin(filesFor(Object.keys(fates)));
    const recover = lose(those("recovers"));
    lose(those("deleted", "stays lost"));

    expect((await crawl(repo.path, MAIN)).files).toEqual(filesFor(those("fine")));
    expect(failed()).toEqual(those("recovers", "deleted", "stays lost").sort());

    for (const restore of recover) restore();
    if (those("deleted").length > 0)
      repo.commit(Object.fromEntries(those("deleted").map((name) => [name, null])));
    expect((await crawl(repo.path, MAIN)).files).toEqual(filesFor(those("recovers")));
    expect(failed()).toEqual(those("stays lost").sort());
  },
);

property(
  "Incremental",
  {
    fates: fc.dictionary(path, fc.constantFrom("kept", "added", "modified", "deleted", "failed"), {
      maxKeys: 8,
    }),
    content: text,
  },
  async ({ fates, content }, { repo, begin, crawl, stored }) => {
    const those = (value, ...wanted) =>
      Object.fromEntries(
        Object.keys(fates).flatMap((name) => (wanted.includes(fates[name]) ? [[name, value]] : [])),
      );
    stored.set(`git_sha:${hashOf(repo.path)}`, begin(those("Old", "kept", "modified", "deleted", "failed")));
    stored.set(`git_failed:${hashOf(repo.path)}`, JSON.stringify(Object.keys(those("", "failed"))));
    repo.commit({ ...those(content, "added", "modified"), ...those(null, "deleted") });
    const { files } = await crawl(repo.path, MAIN);
    expect(files).toEqual({ ...those(content, "added", "modified"), ...those("Old", "failed") });
  },
);

property(
  "Fallback",
  {
    files: textFiles({ minKeys: 1 }),
    cursor: fc.constantFrom("none", "damaged", "damaged list", "unknown", "force-pushed"),
    damage: fc.oneof(fc.string(), fc.constantFrom("HEAD", "main", "--all", "{}", "[1]")),
  },
  async ({ files, cursor, damage }, { repo, begin, crawl, stored }) => {
    fc.pre(!/^\s*\[\s*\]\s*$/.test(damage));
    const dropped = cursor === "force-pushed" && begin(files);
    const head = begin(files);
    const sha = { damaged: damage, "damaged list": head, unknown: "1".repeat(40), "force-pushed": dropped }[
      cursor
    ];
    if (sha !== undefined) stored.set(`git_sha:${hashOf(repo.path)}`, sha);
    if (cursor === "damaged list") stored.set(`git_failed:${hashOf(repo.path)}`, damage);
    expect((await crawl(repo.path, MAIN)).files).toEqual(files);
  },
);

test("Masking", async () => {
  const server = await serveGit(repository({ "a.md": "Text" }));
  const home = scratch();
  const secrets = fc.stringMatching(/^[\w=/+@:#?-]{4,20}$/).map((middle) => `Zq${middle}Qz`);
  const inUrl = (url, secret) => url.replace("//", `//ci:${secret}@`);
  const ways = {
    field: (secret) => [server.url, { access_token: secret }],
    bearer: (secret) => [server.url, { access_token: `Bearer ${secret}` }],
    url: (secret) => [inUrl(server.url, secret), {}],
    "escaped in the url": (secret) => [inUrl(server.url, encodeURIComponent(secret)), {}],
    "malformed url": (secret) => [inUrl("htps://127.0.0.1/a/b", secret), {}],
    key: (secret) => [
      `ssh://git@127.0.0.1:${server.port}/a/b`,
      { ssh_private_key: secret, ssh_passphrase: secret },
    ],
  };
  const check = async (secret, way, status) => {
    // The worst of servers repeats what it was sent, and git prints it.
    server.settings.intercept = ({ headers: { authorization } }, response) =>
      response
        .writeHead(authorization ? status : 401, {
          "WWW-Authenticate": "Basic",
          "Content-Type": "text/plain",
        })
        .end(authorization && `No: ${secret} ${encodeURIComponent(secret)} ${authorization}`);
    const [url, credentials] = ways[way](secret);
    const { crawl, logs } = crawler(credentials, { home });
    const error = await crawl(url).catch((thrown) => thrown);

    expect(error.name).toBe("DifyGitError");
    const said = [error.stack, ...logs].join("\n");
    expect(said).not.toMatch(/Zq|Qz|Basic \w/);
    if (way === "malformed url" || (status === 500 && way !== "key")) expect(said).toContain("***");
  };
  const statuses = fc.constantFrom(401, 403, 404, 500);
  await fc.assert(fc.asyncProperty(secrets, fc.constantFrom(...Object.keys(ways)), statuses, check), RUNS);
});
