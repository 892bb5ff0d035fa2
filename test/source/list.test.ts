import { expect, test } from "vitest";
import { crawler, failureOf, filesOf } from "../support/crawl.ts";
import { serveGit } from "../support/git-server.ts";
import { pages, repository, submodule } from "../support/repository.ts";
import { setLimits } from "../support/settings.ts";

test("a filter that matches nothing says so, and which extensions there are", async () => {
  const repo = repository({ "a.md": "A", "b.RST": "B", Makefile: "C" });
  expect((await crawler().crawl(repo.path, { extensions: "txt" })).logs).toEqual([
    "warn 0 of 3 files matched. Extensions there: md, rst.",
  ]);
});

test("a missing subdir names what exists", async () => {
  const repo = repository({ "docs/en/a.md": "A", "docs/zh/a.md": "A", "src/a.ts": "A", vendor: submodule() });
  const failure = (subdir) => failureOf(filesOf(repo.path, { subdir }));
  expect(await failure("Docs")).toMatch(
    /^FolderNotFound: Folder not found: Docs. Folders that exist: docs, src\./,
  );
  expect(await failure("docs/fr/x")).toContain("Folders that exist: docs/en, docs/zh.");
  expect(await failure("vendor/docs")).toContain("vendor is a submodule");
});

test.each([
  [{ subdir: "docs\\..\\.." }, /^PathTraversal: Path traversal detected: docs/],
  [{ include: "x".repeat(1025) }, /^InvalidSetting: Too many or too long globs/],
  [{ exclude: "x,".repeat(201) }, /^InvalidSetting: Too many or too long globs/],
  [{ include: "!drafts" }, /^InvalidSetting: Invalid glob: !drafts/],
  [{ sync_mode: "fast" }, /^InvalidSetting: Invalid parameter sync_mode/],
  [{ repo_url: " " }, /^InvalidSetting: Invalid parameter repo_url/],
])("faulty selection %# is refused before the remote is asked", async (parameters, expected) => {
  const { url, requests } = await serveGit(repository());
  expect(await failureOf(filesOf(url, parameters))).toMatch(expected);
  expect(requests).toEqual([]);
});

test("too many files, or too long a listing, are refused; too long a path is skipped", async () => {
  const long = `${"folder/".repeat(600)}a.txt`;
  const repo = repository({
    ...pages(3),
    [long]: "Text",
    [long.replace("a.txt", ".gitattributes")]: "* encoding=gbk",
  });
  expect((await crawler().crawl(repo.path)).omitted[long]).toBe(
    "skipped: unusable path (over 4096 characters)",
  );

  setLimits({ filesPerSource: 3 });
  expect(await failureOf(filesOf(repo.path))).toMatch(/^LimitExceeded: Too many files: 5 are selected/);
  expect(await filesOf(repo.path, { extensions: "md" })).toEqual(pages(3));

  setLimits({ gitOutputBytes: 1000 });
  expect(await failureOf(filesOf(repo.path))).toMatch(/^LimitExceeded: The repository is too large/);
});
