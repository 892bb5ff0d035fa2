import { DifyGitError } from "../common/errors.ts";
import { LIMITS } from "../common/limits.ts";
import { count, someOf } from "../common/words.ts";
import { extensionOf } from "../content/paths.ts";
import { isInside } from "../content/selection.ts";
import type { TreeEntry } from "../git/tree.ts";

export function describeNoMatch(entries: TreeEntry[]): string {
  const extensions = new Set(entries.map(({ path }) => extensionOf(path)).filter(Boolean));
  return `0 of ${count(entries.length, "file")} matched. Extensions there: ${someOf([...extensions].sort())}.`;
}

/** Names the folders at the deepest level of the subdir that does exist. */
export function folderNotFound(subdir: string, entries: TreeEntry[]): DifyGitError {
  const submodule = entries.find(({ path, kind }) => kind === "submodule" && isInside(path, subdir));
  if (submodule) {
    return new DifyGitError(
      "FolderNotFound",
      `Folder not found: ${subdir}. ${submodule.path} is a submodule: give the address of its own repository.`,
    );
  }
  const parts = subdir.split("/");
  let parent: string;
  do {
    parts.pop();
    parent = parts.map((part) => `${part}/`).join("");
  } while (parent && !entries.some(({ path }) => path.startsWith(parent)));
  const folders = entries
    .filter(({ path }) => path.startsWith(parent) && path.includes("/", parent.length))
    .map(({ path }) => path.slice(0, path.indexOf("/", parent.length)));
  return new DifyGitError(
    "FolderNotFound",
    `Folder not found: ${subdir}. Folders that exist: ${someOf(new Set(folders))}. Correct subdir, minding its case.`,
  );
}

export function tooManyFiles(files: number): DifyGitError {
  return new DifyGitError(
    "LimitExceeded",
    `Too many files: ${files} are selected, and the limit is ${LIMITS.filesPerSource}. Narrow the selection.`,
  );
}
