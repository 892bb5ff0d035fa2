import { execFile, execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { mirror } from "../support/mirror.ts";
import { gitEnvironment } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";

const action = parse(readFileSync("action.yml", "utf8"));

/** Runs the action's last step as a runner would. */
async function runAction(cwd, inputs) {
  const { run, env } = action.runs.steps.at(-1);
  const filled = Object.entries(env).map(([name, template]) => {
    const input = /inputs\.([\w-]+)/.exec(template)[1];
    return [name, inputs[input] ?? action.inputs[input].default ?? ""];
  });
  const summary = join(scratch(), "summary.md");
  const runner = {
    PATH: process.env.PATH,
    HOME: scratch(),
    GITHUB_ACTION_PATH: resolve("."),
    GITHUB_STEP_SUMMARY: summary,
  };
  const result = await new Promise((done) => {
    const options = { cwd, env: { ...runner, ...Object.fromEntries(filled) } };
    execFile("bash", ["-c", run], options, (error, stdout) => done({ status: error?.code ?? 0, stdout }));
  });
  return { ...result, summary: readFileSync(summary, "utf8") };
}

test("a shallow, detached checkout is synced, and the summary shows names as text", async () => {
  const { dify, repo, document } = await mirror({ "docs/a.md": "Old." });
  const commit = repo.commit({ "docs/a.md": "Alpha.", "docs/<b>|[x](y).md": "Bravo.", "other.md": "No." });
  const cwd = scratch();
  const git = (...args) => execFileSync("git", args, { cwd, env: gitEnvironment, stdio: "pipe" });
  git("init");
  git("fetch", "--depth=1", `file://${repo.path}`, "main");
  git("checkout", "--detach", "FETCH_HEAD");
  git("remote", "add", "origin", "https://github.com/acme/handbook");
  const inputs = { "dify-url": dify.url, "dify-api-key": dify.apiKey, dataset: "Handbook", subdir: "docs" };

  expect(await runAction(cwd, inputs)).toEqual({
    status: 0,
    stdout: expect.stringMatching(/^::stop-commands::(.+)\n[\s\S]*\n::\1::\n$/),
    summary: [
      `### Handbook\n\nAt \`${commit.slice(0, 12)}\`: 2 created.\n`,
      "| Action | File | Note |\n| --- | --- | --- |",
      "| created | docs/&#60;b&#62;&#124;&#91;x&#93;(y).md |  |",
      "| created | docs/a.md |  |\n\n",
    ].join("\n"),
  });
  expect(document("docs/a.md")).toMatchObject({
    name: "handbook:docs/a.md",
    metadata: { git_url: `https://github.com/acme/handbook/blob/${commit}/docs/a.md` },
  });
  expect(await runAction(cwd, { ...inputs, subdir: "dcos" })).toMatchObject({
    status: 1,
    summary: expect.stringContaining("**Failed.** Folder not found"),
  });
});
