import { expect, test } from "vitest";
import { GitClient } from "../../src/git/client.ts";
import { failureOf, filesOf } from "../support/crawl.ts";
import { serveGit, serveGitProtocol } from "../support/git-server.ts";
import { repository } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";

async function released() {
  const repo = repository({ "docs/a.md": "v1", "docs-old/a.md": "Old" });
  const first = repo.head();
  repo.git("tag", "--message=Release", "v1");
  repo.git("tag", "release");
  repo.commit({ "docs/a.md": "main" });
  repo.commit({ "docs/a.md": "2.x", "docs/测 试.md": "Two" }, { on: "release/2.x" });
  const { url } = await serveGit(repo);
  return { repo, first, url, home: url.replace(/\.git$/, "") };
}

test("with no branch given, main is used, or else the default; a wrong one lists the real ones", async () => {
  const repo = repository({ "a.md": "master" }, { branch: "master" });
  repo.commit({ "a.md": "dev" }, { on: "dev" });
  const { url } = await serveGit(repo);
  for (const address of [url, repo.path]) {
    expect(await filesOf(address)).toEqual({ "a.md": "master" });
    expect(await failureOf(filesOf(address, { branch: "nope" }))).toBe(
      `RefNotFound: Branch not found: nope in ${address}. Choose one of its branches: dev, master.`,
    );
  }
  repo.commit({ "a.md": "main" }, { on: "main" });
  expect(await filesOf(url, { branch: "{{#start.branch#}}" })).toEqual({ "a.md": "main" });
});

test("a git:// address works, and a wrong one is not found", async () => {
  const url = await serveGitProtocol(repository({ "a.md": "A" }));
  expect(await filesOf(url)).toEqual({ "a.md": "A" });
  expect(await failureOf(filesOf(url.replace("handbook", "nope")))).toMatch(/^RepositoryNotFound: /);
});

test("an empty repository says so", async () => {
  expect(await failureOf(filesOf((await serveGit(repository())).url))).toMatch(/The repository is empty/);
});

test("a branch, tag or commit is found however it is written", async () => {
  const { repo, url, first } = await released();
  const spellings = {
    "2.x": [" 'release/2.x' ", "refs/heads/release/2.x", "origin/release/2.x"],
    v1: ["refs/tags/v1", first, first.slice(0, 8).toUpperCase()],
  };
  for (const address of [url, repo.path]) {
    for (const [text, branches] of Object.entries(spellings)) {
      for (const branch of branches) expect((await filesOf(address, { branch }))["docs/a.md"]).toBe(text);
    }
    for (const branch of ["1".repeat(40), "deadbeef", "--all"]) {
      expect(await failureOf(filesOf(address, { branch }))).toMatch(/^RefNotFound: /);
    }
  }
});

test("a browser address is parted into ref and path by the remote's real refs", async () => {
  const { home, first } = await released();
  const two = { "docs/a.md": "2.x", "docs/测 试.md": "Two" };
  expect(await filesOf(`${home}/tree/release/2.x/docs`)).toEqual(two);
  expect(await filesOf(`${home}/-/tree/release/docs?ref_type=tags`)).toEqual({ "docs/a.md": "v1" });
  expect(await filesOf(`${home}/src/commit/${first}/docs`)).toEqual({ "docs/a.md": "v1" });
  expect(await filesOf(`${home}/blob/release%2F2.x/docs/%E6%B5%8B%20试.md#L1`)).toEqual({
    "docs/测 试.md": "Two",
  });
  expect(await failureOf(filesOf(`${home}/tree/nope/docs`))).toMatch(/^RefNotFound: .*main, release\/2\.x/);
});

test("a tag in the address gives that folder alone, unless a field other than the form's default says otherwise", async () => {
  const link = `${(await released()).home}/tree/v1/docs`;
  expect(await filesOf(link, { branch: "main" })).toEqual({ "docs/a.md": "v1" });
  expect(await filesOf(link, { branch: "refs/heads/main" })).toEqual({ "docs/a.md": "main" });
  expect(await filesOf(link, { subdir: "docs-old" })).toEqual({ "docs-old/a.md": "Old" });
});

test.each(["sha1", "sha256"])("GitClient reads a %s repository", async (format) => {
  const repo = repository({ "a.md": "A", "b.md": "B" }, { format });
  const first = repo.head();
  const head = repo.commit({ "b.md": null, "c.md": "C" });
  const git = new GitClient((await serveGit(repo)).url, { home: scratch(), branch: head.slice(0, 10) });
  await git.ensureCloned();
  expect(await git.getHeadSha()).toBe(head);
  expect((await git.listAllFiles()).map(({ path }) => path)).toEqual(["a.md", "c.md"]);
  expect(await git.getChangedFiles(first)).toEqual(["c.md"]);
  expect(String(await git.readFile("c.md"))).toBe("C");
  expect(await git.isShaReachable("1".repeat(head.length))).toBe(false);
  await expect(git.readFile("b.md")).rejects.toThrow("Failed to read file: b.md: there is no such file.");
});
