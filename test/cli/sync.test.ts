import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { difyGit, startCommand } from "../support/command.ts";
import { mirror, pages } from "../support/mirror.ts";
import { scratch } from "../support/scratch.ts";

test("sync and check print their reports, and exit as documented", async () => {
  const { dify, repo, env, home } = await mirror({ "a.md": "Alpha.", "b\u001b[2J.md": "Bravo.", "c.md": "" });
  const run = (command, ...flags) =>
    difyGit([command, repo.path, "--dataset", "Handbook", ...flags], {
      env: { ...env, DIFY_GIT_HOME: home },
    });
  const lines = ["+ created a.md", "+ created b\\u001b[2J.md", "~ skipped c.md: empty file"];
  const short = repo.head().slice(0, 12);

  expect(await run("check")).toMatchObject({ status: 4 });
  expect(await run("sync")).toEqual({
    status: 0,
    stdout: `${lines.join("\n")}\nSynced ${short}: 2 created, 1 skipped.\n`,
    stderr: 'Created the knowledge base "Handbook", which searches by keywords.\n',
  });
  expect(await run("check")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`True to ${short}`),
  });

  repo.commit({ "a.md": "Changed." });
  dify.indexing(() => "error");
  const { status, stdout } = await run("sync", "--json");
  expect(status).toBe(3);
  expect(JSON.parse(stdout)).toEqual({
    commit: repo.head(),
    counts: { created: 0, updated: 0, renamed: 0, deleted: 0, unchanged: 1, skipped: 1, failed: 1 },
    files: [
      { path: "a.md", action: "failed", reason: expect.stringContaining("could not index") },
      { path: "c.md", action: "skipped", reason: "empty file" },
    ],
  });
  const stored = readdirSync(home, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  expect(stored.map(({ parentPath, name }) => readFileSync(join(parentPath, name))).join()).not.toContain(
    dify.apiKey,
  );
});

test.each([
  [[], {}, "Name one repository and a --dataset"],
  [["--dataset", "Handbook"], { DIFY_URL: "" }, "Set DIFY_URL"],
  [["--dataset", "Handbook"], { DIFY_API_KEY: "" }, "Set DIFY_API_KEY"],
  [["--dataset", "x".repeat(41)], {}, "1 to 40 characters"],
  [["--dataset", "Handbook", "--max-delete", "many"], {}, "Invalid delete limit: many"],
  [["--dataset", "Handbook", "--name", "a:b"], {}, "Invalid source name: a:b"],
  [["--dataset", "Handbook", "--chunk-size", "9"], {}, 'Invalid setting "chunk size"'],
  [["--dataset", "Handbook", "--allow", "minified,everything"], {}, 'Invalid setting "allow"'],
  [["--dataset", "Handbook", "--config", "x.yaml"], {}, "--dataset does not go with --config"],
])("wrong usage exits with 2 before Dify is asked: %j %j", async (flags, variables, message) => {
  const { dify, repo, env } = await mirror(pages(1));

  const result = await difyGit(["sync", repo.path, ...flags], { env: { ...env, ...variables } });
  expect(result).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  expect(dify.requests).toEqual([]);
});

test("--config syncs the sources named or all, and one that fails does not stop the others", async () => {
  const { repo, env, names } = await mirror(pages(1));
  const cwd = scratch();
  const source = `{ repo: ${JSON.stringify(repo.path)}, dataset: Handbook`;
  const yaml = `sources:\n  broken: ${source}, branch: nope }\n  good: ${source}, webhook_secret: "\${UNSET}" }\n`;
  writeFileSync(join(cwd, "dify-git.yaml"), yaml);

  const all = await difyGit(["sync", "--config", "dify-git.yaml", "--json"], { env, cwd });
  expect(all).toMatchObject({ status: 1, stderr: expect.stringContaining("Branch not found: nope") });
  expect(JSON.parse(all.stdout)).toMatchObject({ source: "good", counts: { created: 1 } });
  expect(names()).toEqual(["good:docs/page-0.md"]);
  expect(await difyGit(["check", "--config", "dify-git.yaml", "good"], { env, cwd })).toMatchObject({
    status: 0,
  });
});

test.each([
  ["SIGINT", 130],
  ["SIGKILL", null],
])("after %s in the middle, the next run finishes the work", async (signal, status) => {
  const { dify, repo, home, names, ...scene } = await mirror(pages(30));
  const env = { ...scene.env, DIFY_GIT_HOME: home };
  const args = ["sync", repo.path, "--dataset", "Handbook"];
  const { child, ended } = startCommand(args, { env });
  dify.intercept(async ({ body }) => {
    if (body?.name !== "handbook:docs/page-20.md") return;
    child.kill(signal);
    await ended;
    return "drop";
  });

  expect(await ended).toMatchObject({ status, stdout: "" });
  dify.intercept(undefined);
  expect(await difyGit(args, { env })).toMatchObject({ status: 0, stderr: "" });
  expect(names()).toEqual(Object.keys(pages(30, "handbook:docs")).sort());
});
