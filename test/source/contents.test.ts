import { execFileSync } from "node:child_process";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { AWKWARD_FILES, CHINESE, READABLE, UNREADABLE } from "../support/awkward.ts";
import { difyGit } from "../support/command.ts";
import { crawler, failureOf, filesOf } from "../support/crawl.ts";
import { serveGit } from "../support/git-server.ts";
import { spyOnGit } from "../support/git-spy.ts";
import { gitEnvironment, pages, repository } from "../support/repository.ts";
import { setLimits } from "../support/settings.ts";

test("text arrives however it was saved or named, and every other file is skipped by name", async () => {
  const { url, requests } = await serveGit(repository(AWKWARD_FILES));
  const { files, omitted } = await crawler().crawl(url, { extensions: "txt" });
  expect(files).toEqual(Object.fromEntries(READABLE.map(([path, , text]) => [path, text])));
  expect(omitted).toEqual(
    Object.fromEntries(UNREADABLE.map(([path, , reason]) => [path, expect.stringMatching(reason)])),
  );
  expect(requests.filter(({ path }) => path.includes("dead"))).toEqual([]);
});

test("the encoding setting serves files that are not UTF-8, have no mark and no attribute", async () => {
  const repo = repository({
    "gbk.md": iconv.encode(CHINESE, "gbk"),
    "utf-8.md": `${CHINESE}\r\n`,
    "big5.md": iconv.encode("繁體中文", "big5"),
    "damaged.md": Buffer.from("\xef\xbb\xbfab\xe9c", "latin1"),
    ".gitattributes": "big5.md encoding=big5",
  });
  const { files, omitted } = await crawler().crawl(repo.path, { extensions: "md", encoding: " GBK " });
  expect(files).toEqual({ "gbk.md": CHINESE, "utf-8.md": `${CHINESE}\r\n`, "big5.md": "繁體中文" });
  expect(omitted).toEqual({ "damaged.md": expect.stringContaining("not valid utf-8") });
  expect(await failureOf(filesOf(repo.path, { encoding: "chinese?!x" }))).toMatch(
    /^InvalidSetting: Unknown encoding/,
  );
});

test("each skip has its log line", async () => {
  const repo = repository({
    "big.md": "x".repeat(5 * 1024 ** 2 + 1),
    bin: "\0",
    gbk: AWKWARD_FILES["gbk.txt"],
    link: AWKWARD_FILES["inward.txt"],
    lost: "Lost",
  });
  repo.loseBlob("Lost");
  expect((await crawler().crawl(repo.path)).logs).toEqual([
    "warn Skipping large file: big.md (5242881 bytes)",
    "debug Skipping binary file: bin",
    expect.stringMatching(/^warn Skipping non-UTF-8 file: gbk \(/),
    "debug Skipping symlink: link",
    "warn Failed to read file: lost: its content is missing from the repository",
  ]);
});

test("a large file is measured, never read, and the number of processes does not follow the files", async () => {
  setLimits({ textFileBytes: 100 });
  const repo = repository({ ...pages(60), "big.md": "x".repeat(101) });
  const big = repo.git("rev-parse", "main:big.md");
  const git = spyOnGit(
    `case "$2" in --batch=*) input=$(cat); case "$input" in *${big}*) exit 1;; esac; exec <<END\n$input\nEND\nesac`,
  );
  expect((await crawler().crawl(repo.path)).omitted).toEqual({ "big.md": "skipped: large file (101 bytes)" });
  expect(git.commands()).toHaveLength(5);
});

test("two paths that normalise to one are reported, not merged", async () => {
  const repo = repository({ "a/b.md": "Slash", "a\\b.md": "Backslash", "c\\d.md": "Alone" });
  const { crawl } = crawler();
  const { files, omitted } = await crawl(repo.path);
  expect(files).toEqual({ "a/b.md": "Slash", "c/d.md": "Alone" });
  expect(omitted).toEqual({
    "a\\b.md": 'skipped: unusable path (it would share the name "a/b.md"; rename it)',
  });

  repo.commit({ "a\\b.md": "Edited", "c\\d.md": "Edited" });
  expect((await crawl(repo.path)).files).toEqual({ "c/d.md": "Edited" });
});

test("a name that is not UTF-8 is escaped, and never takes another's place", async () => {
  const repo = repository({ seed: "Text" });
  const blob = repo.git("rev-parse", "main:seed");
  const input = Buffer.from(
    ["caf\xe9", "\xfcber", "%FCber"].map((name) => `100644 blob ${blob}\t${name}\0`).join(""),
    "latin1",
  );
  const tree = execFileSync("git", ["--git-dir", repo.path, "mktree", "-z"], { input, env: gitEnvironment });
  repo.git("update-ref", "refs/heads/main", repo.git("commit-tree", "-m", "Latin-1", String(tree).trim()));
  const { details, omitted } = await crawler().crawl(repo.path);
  expect(details.map(({ title }) => title)).toEqual(["%FCber", "caf%E9"]);
  expect(Object.values(omitted)).toEqual([expect.stringContaining('share the name "%FCber"')]);
});

test("control characters in a name reach neither the terminal nor a log, yet stay in the title", async () => {
  const name = "a\x1b[2J\nDelivered 9 files\x9b\u202e";
  const repo = repository({ [`${name}.md`]: "Text", [`${name}/b.bin`]: "\0" });
  const { crawl } = crawler();
  const { files, logs } = await crawl(repo.path);
  const { stdout, stderr } = await difyGit(["crawl", repo.path]);
  const shown = "a\\u001b[2J\\u000aDelivered 9 files\\u009b\\u202e";

  expect(files).toEqual({ [`${name}.md`]: "Text" });
  expect(stdout).toBe(`${shown}.md\n`);
  for (const said of [logs[0], stderr, await failureOf(crawl(repo.path, { subdir: "nope" }))])
    expect(said).toContain(shown);
});
