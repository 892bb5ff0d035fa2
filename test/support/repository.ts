import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { renameSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { scratch } from "./scratch.ts";

export const gitEnvironment = {
  PATH: process.env.PATH,
  GIT_CONFIG_GLOBAL: devNull,
  GIT_CONFIG_NOSYSTEM: "1",
};

/** In `commit`, stand for a symbolic link and a submodule. */
export const symlink = (target) => ({ mode: "120000", content: target });
export const submodule = () => ({ mode: "160000" });

const quoted = (path) =>
  `"${[...Buffer.from(path)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("")}"`;

/**
 * A real bare repository, with a first commit if `files` are given. Commits go through fast-import,
 * which takes any name and any bytes, in one process.
 */
export function repository(
  files?,
  { name = "handbook", branch = "main", folder = scratch(), format = "sha1" } = {},
) {
  const path = join(folder, `${name}.git`);
  const run = (args, input?) =>
    execFileSync("git", args, { env: gitEnvironment, input, maxBuffer: 2 ** 30 })
      .toString()
      .trim();
  const git = (...args) =>
    run(["--git-dir", path, "-c", "user.name=Test", "-c", "user.email=test@example.test", ...args]);
  run([
    "init",
    "--quiet",
    "--bare",
    "--template=",
    `--initial-branch=${branch}`,
    `--object-format=${format}`,
    path,
  ]);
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

  /** Makes the blob with this content unreadable, until the returned function is called. */
  function loseBlob(content) {
    const id = createHash(format)
      .update(`blob ${Buffer.byteLength(content)}\0`)
      .update(content)
      .digest("hex");
    const file = join(path, "objects", id.slice(0, 2), id.slice(2));
    renameSync(file, `${file}.lost`);
    return () => renameSync(`${file}.lost`, file);
  }

  if (files) commit(files);
  return { path, git, commit, loseBlob, head: (on = branch) => heads.get(on) };
}

/** `amount` small files with different texts. */
export const pages = (amount, folder = "") =>
  Object.fromEntries(Array.from({ length: amount }, (_, n) => [`${folder}${n}.md`, `Page ${folder}${n}`]));
