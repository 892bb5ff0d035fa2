import { execFileSync } from "node:child_process";
import { devNull } from "node:os";
import { join } from "node:path";
import { scratch } from "./scratch.ts";

const ENV = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: "1" };

/** In `commit`, stand for a symbolic link and a submodule. */
export const symlink = (target) => ({ mode: "120000", content: target });
export const submodule = () => ({ mode: "160000" });

const quoted = (path) =>
  `"${[...Buffer.from(path)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("")}"`;

/**
 * A real bare repository, with a first commit if `files` are given. Commits go through fast-import,
 * which takes any name and any bytes, in one process.
 */
export function repository(files?, { name = "handbook", branch = "main", folder = scratch() } = {}) {
  const path = join(folder, `${name}.git`);
  const run = (args, input?) =>
    execFileSync("git", args, { env: ENV, input, maxBuffer: 2 ** 30 })
      .toString()
      .trim();
  const git = (...args) =>
    run(["--git-dir", path, "-c", "user.name=Test", "-c", "user.email=test@example.test", ...args]);
  run(["init", "--quiet", "--bare", "--template=", `--initial-branch=${branch}`, path]);
  const heads = new Map();
  let commits = 0;

  /**
   * Writes each file, or deletes it for `null`, and returns the commit.
   * `parent` rewrites history: a commit to build on, or `null` for none.
   */
  function commit(changes, { on = branch, parent = heads.get(on) ?? heads.get(branch) } = {}) {
    const parts: Buffer[] = [];
    const add = (...pieces) => parts.push(...pieces.map((piece) => Buffer.from(piece)));
    add(`reset refs/heads/${on}\ncommit refs/heads/${on}\nmark :1\n`);
    add(
      `committer Test <test@example.test> ${1_700_000_000 + ++commits} +0000\ndata 0\n`,
      parent ? `from ${parent}\n` : "",
    );
    const entries = Object.entries(changes);
    for (const [file, value] of entries) if (value === null) add(`D ${quoted(file)}\n`);
    for (const [file, value] of entries) {
      if (value === null) continue;
      const { mode = "100644", content = value } = value.mode ? value : {};
      if (mode === "160000") add(`M 160000 ${"1".repeat(40)} ${quoted(file)}\n`);
      else add(`M ${mode} inline ${quoted(file)}\ndata ${Buffer.byteLength(content)}\n`, content, "\n");
    }
    add("\nget-mark :1\n");
    heads.set(on, run(["--git-dir", path, "fast-import", "--quiet", "--force"], Buffer.concat(parts)));
    return heads.get(on);
  }

  if (files) commit(files);
  return { path, git, commit, head: (on = branch) => heads.get(on) };
}
