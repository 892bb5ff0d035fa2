import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { crawler, failureOf, filesOf } from "../support/crawl.ts";
import { spyOnGit } from "../support/git-spy.ts";
import { gitEnvironment, repository } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";

const FILES = { "docs/a.md": "A" };

function clone(repo, path = join(scratch(), "my 文档"), ...flags) {
  const git = (...args) => execFileSync("git", args, { env: gitEnvironment, stdio: "pipe" });
  git("clone", ...flags, repo.path, path);
  return { path, git: (...args) => git("-C", path, ...args) };
}

test("a work tree gives its committed content, however its path is written", async () => {
  const { path, git } = clone(repository(FILES));
  writeFileSync(join(path, "docs/a.md"), "Not committed");
  writeFileSync(join(path, "new.md"), "Not committed");
  const linked = join(scratch(), "linked");
  git("worktree", "add", "--detach", linked);
  for (const typed of [path, ` "${path}/" `, join(path, ".git"), pathToFileURL(path).href, linked]) {
    expect(await filesOf(typed)).toEqual(FILES);
  }
  expect(await failureOf(filesOf(join(path, "docs")))).toMatch(/^RepositoryNotFound: .*top folder/);
});

test("a CI checkout has no branch of its own: its commit and its origin's branches are read", async () => {
  const repo = repository(FILES);
  repo.commit({ "b.md": "B" }, { on: "next" });
  const { path, git } = clone(repo);
  git("checkout", "--detach");
  git("branch", "--delete", "main");
  expect(await filesOf(path)).toEqual(FILES);
  for (const branch of ["next", "origin/next"])
    expect(await filesOf(path, { branch })).toEqual({ ...FILES, "b.md": "B" });
});

test("a repository that another user owns is read, and nothing is written to it or run from it", async () => {
  const files = { ...FILES, ".gitattributes": "*.md encoding=gbk" };
  const { path, git } = clone(repository(files));
  const ran = join(scratch(), "ran");
  git("config", "core.fsmonitor", `touch ${ran}`);
  const state = () =>
    readdirSync(path, { recursive: true }).map((name) => [name, statSync(join(path, name)).mtimeMs]);
  const before = state();
  // git's own switch for this case, since only root could really give the folder away.
  spyOnGit("export GIT_TEST_ASSUME_DIFFERENT_OWNER=1");
  expect(() =>
    execFileSync("git", ["-C", path, "log"], {
      stdio: "pipe",
      env: { ...gitEnvironment, PATH: process.env.PATH },
    }),
  ).toThrow(/dubious|unsafe/);

  expect(await filesOf(path)).toEqual(files);
  expect(state()).toEqual(before);
  expect(existsSync(ran)).toBe(false);
});

describe("local roots", () => {
  const under = (localRoots, path) => crawler({}, { localRoots }).files(path);
  const REFUSED = /^LocalPathRefused: Local path not allowed: .*DIFY_GIT_LOCAL_ROOTS/;

  test("only repositories under a root are read, and a refusal does not tell whether one exists", async () => {
    const folder = scratch();
    const root = join(folder, "repos");
    const inside = repository(FILES, { folder: root }).path;
    const beside = repository(FILES, { folder: `${root}-private` }).path;
    symlinkSync(root, join(folder, "alias"));
    expect(await under([root], inside)).toEqual(FILES);
    expect(await under([join(folder, "alias")], inside)).toEqual(FILES);

    expect(await failureOf(under([], inside))).toMatch(REFUSED);
    expect(await failureOf(under([""], process.cwd()))).toMatch(REFUSED);
    for (const path of [
      beside,
      `file://${beside}`,
      `${root}/../repos-private/handbook.git`,
      `${folder}/none`,
    ]) {
      expect(await failureOf(under([root], path))).toMatch(REFUSED);
    }
  });

  test("links, .git files and borrowed objects do not lead out of a root", async () => {
    const root = scratch();
    const outside = repository(FILES);
    symlinkSync(outside.path, join(root, "link"));
    mkdirSync(join(root, "pointer"));
    writeFileSync(join(root, "pointer", ".git"), `gitdir: ${outside.path}\n`);
    clone(outside, join(root, "borrower"), "--shared");
    for (const name of ["link", "pointer", "borrower"]) {
      expect(await filesOf(join(root, name))).toEqual(FILES);
      expect(await failureOf(under([root], join(root, name)))).toMatch(REFUSED);
    }
  });
});
