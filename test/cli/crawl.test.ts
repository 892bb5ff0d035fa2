import { expect, test } from "vitest";
import { difyGit } from "../support/command.ts";
import { repository, symlink } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";

test("a crawl lists what it delivered, says what it skipped, and goes on from there next time", async () => {
  const repo = repository({ "a.md": "A", "b.bin": Buffer.from([0, 1]), link: symlink("a.md") });
  const env = { DIFY_GIT_HOME: scratch() };

  const first = await difyGit(["crawl", repo.path], { env });
  expect(first).toMatchObject({ status: 0, stdout: "a.md\n" });
  expect(first.stderr).toMatch(
    /^skipped b.bin: binary file\nskipped link: symlink\nDelivered 1 file, skipped 2, failed 0/,
  );

  repo.commit({ "c.md": "C" });
  expect((await difyGit(["crawl", repo.path], { env })).stdout).toBe("c.md\n");
  expect((await difyGit(["crawl", repo.path, "--full"], { env })).stdout).toBe("a.md\nc.md\n");
});

test("--json prints one batch a line", async () => {
  const repo = repository(Object.fromEntries(Array.from({ length: 60 }, (_, n) => [`${n}.md`, `Page ${n}`])));
  const { stdout } = await difyGit(["crawl", repo.path, "--json"]);
  const batches = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(batches.map(({ status, web_info_list }) => [status, web_info_list.length])).toEqual([
    ["processing", 50],
    ["completed", 10],
  ]);
});

test.each([
  [["crawl"], 2, "missing required argument"],
  [["crawl", "not a url"], 2, "Invalid repository URL"],
  [["crawl", "/no/such/repository"], 1, "Repository not found"],
])("%j exits with %i", async (args, status, message) => {
  expect(await difyGit(args)).toEqual({ status, stdout: "", stderr: expect.stringContaining(message) });
});
