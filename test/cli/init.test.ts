import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { difyGit, startCommand } from "../support/command.ts";
import { serveGit } from "../support/git-server.ts";
import { mirror, pages } from "../support/mirror.ts";
import { scratch } from "../support/scratch.ts";

function init(cwd, answers) {
  const { child, ended } = startCommand(["init"], { cwd });
  child.stdin.end(answers.map((answer) => `${answer}\n`).join(""));
  return ended;
}

test("wrong answers are asked for again, and the file that results syncs and holds no secret", async () => {
  const { dify, repo, names } = await mirror({ ...pages(2), "notes.txt": "Notes." });
  const { url } = await serveGit(repo, { token: "sesame-1234" });
  const cwd = scratch();

  const { status, stdout, stderr } = await init(cwd, [
    ...[url, "nope", "sesame-1234"],
    ...[url, "", "sesame-1234"],
    ...["dcos", ""],
    ...["docs", "md"],
    ...[dify.url, "dataset-wrong", ""],
    ...[dify.url, dify.apiKey, "Handbook"],
  ]);
  expect({ status, stdout }).toEqual({ status: 0, stdout: "Wrote dify-git.yaml.\n" });
  expect(stderr).toMatch(
    /Branch not found: nope.*Folder not found: dcos.*selects 2 files.*refused the API key/s,
  );
  const text = readFileSync(join(cwd, "dify-git.yaml"), "utf8");
  expect(text + stderr).not.toMatch(/sesame|standInKey/);
  expect(existsSync(new URL(/\$schema=(.*)/.exec(text)[1]))).toBe(true);
  expect(parse(text).sources.handbook).toMatchObject({ repo: url, subdir: "docs", extensions: "md" });

  const env = { DIFY_API_KEY: dify.apiKey, DIFY_GIT_TOKEN: "sesame-1234" };
  expect(await difyGit(["sync", "--config", "dify-git.yaml"], { cwd, env })).toMatchObject({ status: 0 });
  expect(names()).toEqual(Object.keys(pages(2, "handbook:docs")));
});

test("nothing is written when the answers run out, and an existing file is left alone", async () => {
  const cwd = scratch();
  expect(await init(cwd, [])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("nothing was written"),
  });
  expect(existsSync(join(cwd, "dify-git.yaml"))).toBe(false);

  writeFileSync(join(cwd, "dify-git.yaml"), "ours");
  expect(await init(cwd, [])).toMatchObject({ status: 2, stderr: expect.stringContaining("exists already") });
  expect(readFileSync(join(cwd, "dify-git.yaml"), "utf8")).toBe("ours");
});
