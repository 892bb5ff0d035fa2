import { join } from "node:path";
import { withScratch } from "../common/files.ts";
import { type GitCall, runGit } from "./run.ts";
import { splitRecords, type TreeEntry } from "./tree.ts";

/** The values that a commit's .gitattributes files give a path. A bare attribute has the value `set`. */
export type Attributes = Record<string, string>;

export const isAttributesFile = ({ path, kind }: TreeEntry) =>
  kind === "file" && (path === ".gitattributes" || path.endsWith("/.gitattributes"));

/** Lets git apply its own rules, through a throwaway index that holds only the attribute files. */
export function checkAttributes(sources: TreeEntry[], paths: string[], call: GitCall) {
  return withScratch(async (scratch) => {
    const env = { ...call.env, GIT_INDEX_FILE: join(scratch, "index"), GIT_WORK_TREE: scratch };
    const entries = sources.map(({ blob, path }) => `100644 ${blob}\t${path}\0`).join("");
    await runGit(["-C", scratch, "update-index", "-z", "--index-info"], { ...call, env, input: entries });
    const input = paths.map((path) => `${path}\0`).join("");
    const args = ["-C", scratch, "check-attr", "--cached", "--all", "-z", "--stdin"];
    const fields = splitRecords(await runGit(args, { ...call, env, input }));
    const found = new Map<string, Attributes>();
    for (let at = 0; at < fields.length; at += 3) {
      const [path = "", name = "", value = ""] = fields.slice(at, at + 3);
      found.set(path, { ...found.get(path), [name]: value });
    }
    return found;
  });
}
