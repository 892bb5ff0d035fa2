import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { codeOf } from "../common/errors.ts";
import { cannotWrite, withScratch } from "../common/files.ts";
import { offlineEnvironment } from "./environment.ts";
import { runGit } from "./run.ts";
import { splitRecords } from "./tree.ts";

/** The values that a commit's .gitattributes files give a path. A bare attribute has the value `set`. */
export type Attributes = Record<string, string>;

export const isAttributesFile = (path: string) =>
  (path === ".gitattributes" || path.endsWith("/.gitattributes")) && !path.split("/").includes("..");

/** Where the files that may give a path attributes would be. */
export function attributesFilesAbove(path: string): string[] {
  const parts = path.split("/");
  return parts.map((_, depth) => [...parts.slice(0, depth), ".gitattributes"].join("/"));
}

/**
 * Lets git apply its own rules to `paths`, given the text of each attributes file. It does so in a
 * throwaway repository, since in the real one it would add rules that were never committed.
 */
export function checkAttributes(sources: Map<string, string>, paths: string[], signal?: AbortSignal) {
  return withScratch(async (scratch) => {
    const tree = join(scratch, "tree");
    for (const folder of ["tree", "objects", "refs"]) await mkdir(join(scratch, folder));
    await write(join(scratch, "HEAD"), "ref: refs/heads/main\n");
    for (const [path, text] of sources) await write(join(tree, path), text);

    const env = { ...offlineEnvironment(scratch), GIT_WORK_TREE: tree, GIT_ATTR_NOSYSTEM: "1" };
    const input = paths.map((path) => `${path}\0`).join("");
    const args = ["-C", tree, "check-attr", "--all", "-z", "--stdin"];
    const fields = splitRecords(await runGit(args, { env, input, signal }));
    const found = new Map<string, Attributes>();
    for (let at = 0; at < fields.length; at += 3) {
      const [path = "", name = "", value = ""] = fields.slice(at, at + 3);
      found.set(path, { ...found.get(path), [name]: value });
    }
    return found;
  });
}

async function write(path: string, text: string): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, text);
  } catch (error) {
    // No checkout could hold this file either, so git would never apply it.
    if (!["ENAMETOOLONG", "EEXIST", "EISDIR", "ENOTDIR"].includes(codeOf(error) ?? ""))
      throw cannotWrite(path, error);
  }
}
