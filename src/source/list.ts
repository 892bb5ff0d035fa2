import { DifyGitError } from "../common/errors.ts";
import { LIMITS } from "../common/limits.ts";
import { count, someOf, tidy } from "../common/words.ts";
import { extensionOf, normalisePath, refuseTraversal } from "../content/paths.ts";
import { isInside, parseFilter, type Selection, select } from "../content/selection.ts";
import type { Skip } from "../content/skips.ts";
import { type Attributes, isAttributesFile } from "../git/attributes.ts";
import type { GitClient } from "../git/client.ts";
import type { TreeEntry } from "../git/tree.ts";

export interface SourceFile {
  /** Normalised, and unique within a listing. */
  path: string;
  blob: string;
  /** Set where the listing alone shows that the file cannot be used. */
  skip?: Skip;
  /** What to decode it as if it is not UTF-8. */
  encoding?: string;
  attributes?: Attributes;
}

export interface Listing {
  files: SourceFile[];
  /** Where no file was selected: says so, and what there is to select. */
  noMatch?: string;
}

type Entry = TreeEntry & { typed?: string };

/** Attributes that matter to us. Other .gitattributes files are not worth a process. */
const OUR_ATTRIBUTES = /encoding|linguist-/;

/** Refuses a faulty selection before anything is asked of the remote. */
export async function checkSelection(selection: Selection): Promise<void> {
  parseFilter(selection);
  const encoding = tidy(selection.encoding);
  if (encoding) (await import("../content/encodings.ts")).checkEncoding(encoding);
}

/** The selected files of a commit, in git's order. No file's content is fetched. */
export async function listFiles(git: GitClient, selection: Selection, commit?: string): Promise<Listing> {
  const filter = parseFilter({
    ...selection,
    subdir: tidy(selection.subdir) || (await git.head()).linkedPath,
  });
  const tree = await git.listAllFiles(commit);
  const entries = tree.map((entry): Entry => {
    const path = normalisePath(entry.path);
    return path === entry.path ? entry : { ...entry, path, typed: entry.path };
  });
  const inside = entries.filter(({ path }) => isInside(filter.subdir, path));
  if (filter.subdir && inside.length === 0) throw folderNotFound(filter.subdir, entries);

  // A submodule has no extension to match, yet may hold files that do.
  const submodules = select(
    inside.filter(({ kind }) => kind === "submodule"),
    { ...filter, extensions: [] },
  );
  const selected = select(
    inside.filter(({ kind }) => kind !== "submodule"),
    filter,
  );
  if (selected.length > LIMITS.filesPerSource) throw tooManyFiles(selected.length);

  const files = toSourceFiles(selected.concat(submodules));
  const attributes = await readAttributes(git, tree, files);
  const encoding = tidy(selection.encoding).toLowerCase() || undefined;
  for (const file of files) {
    file.attributes = attributes?.get(file.path);
    file.encoding = file.attributes?.encoding?.toLowerCase().replace(/^(un)?set$/, "") || encoding;
  }
  return { files, noMatch: selected.length === 0 ? describeNoMatch(inside) : undefined };
}

function toSourceFiles(entries: Entry[]): SourceFile[] {
  const renamed = entries.some(({ typed }) => typed !== undefined);
  // A path that needed no normalising keeps its name.
  const taken = new Set(renamed ? entries.filter(({ typed }) => !typed).map(({ path }) => path) : []);
  return entries.map(({ path, typed, blob, kind }) => {
    refuseTraversal(typed ?? path);
    if (typed && (path === "" || taken.has(path))) {
      return {
        path: typed,
        blob,
        skip: { reason: "path", detail: `it would share the name "${path}"; rename it` },
      };
    }
    if (typed) taken.add(path);
    return { path, blob, skip: kind === "file" ? pathProblem(path) : { reason: kind } };
  });
}

function pathProblem(path: string): Skip | undefined {
  if (path.length > LIMITS.pathLength)
    return { reason: "path", detail: `over ${LIMITS.pathLength} characters` };
  return /(^|\/)\.git(\/|$)/i.test(path) ? { reason: "path", detail: "it is under .git" } : undefined;
}

async function readAttributes(git: GitClient, tree: TreeEntry[], files: SourceFile[]) {
  const sources = tree.filter(isAttributesFile);
  if (sources.length === 0 || files.length === 0) return undefined;
  let relevant = false;
  for await (const result of git.readBlobs(
    sources.map(({ blob }) => ({ blob, maxBytes: LIMITS.textFileBytes })),
  )) {
    relevant ||= "bytes" in result && OUR_ATTRIBUTES.test(result.bytes.toString("latin1"));
  }
  return relevant
    ? git.attributes(
        sources,
        files.filter(({ skip }) => !skip).map(({ path }) => path),
      )
    : undefined;
}

function describeNoMatch(entries: Entry[]): string {
  const extensions = new Set(entries.map(({ path }) => extensionOf(path)).filter(Boolean));
  return `0 of ${count(entries.length, "file")} matched. Extensions there: ${someOf([...extensions].sort())}.`;
}

/** Names the folders at the deepest level of the subdir that does exist. */
function folderNotFound(subdir: string, entries: Entry[]): DifyGitError {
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

function tooManyFiles(files: number): DifyGitError {
  return new DifyGitError(
    "LimitExceeded",
    `Too many files: ${files} are selected, and the limit is ${LIMITS.filesPerSource}. Narrow the selection.`,
  );
}
