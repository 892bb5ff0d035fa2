import { DifyGitError } from "../common/errors.ts";
import { LIMITS } from "../common/limits.ts";
import { decodeUnicode } from "../common/unicode.ts";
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
  const attributes = await readAttributes(git, entries, files);
  const encoding = tidy(selection.encoding).toLowerCase() || undefined;
  for (const file of files) {
    file.attributes = attributes?.get(file.path);
    file.encoding = file.attributes?.encoding?.toLowerCase().replace(/^(un)?set$/, "") || encoding;
  }
  return { files, noMatch: selected.length === 0 ? describeNoMatch(inside) : undefined };
}

function toSourceFiles(entries: Entry[]): SourceFile[] {
  // A path that needed no normalising keeps its name.
  const owners = new Map<string, Entry>();
  const mayClash = entries.some(({ path, typed }) => typed !== undefined || path.includes("%"));
  for (const entry of mayClash ? entries : []) {
    const owner = owners.get(entry.path);
    if (!owner || (owner.typed && !entry.typed)) owners.set(entry.path, entry);
  }
  return entries.map((entry) => {
    const { path, typed, blob, kind } = entry;
    refuseTraversal(typed ?? path);
    if (path !== "" && (owners.get(path) ?? entry) === entry) {
      const skip = kind === "file" ? pathProblem(path) : { reason: kind };
      return { path, blob, skip, encoding: undefined, attributes: undefined };
    }
    const skip: Skip = { reason: "path", detail: `it would share the name "${path}"; rename it` };
    // The escapes of a name that is not UTF-8 may spell another name, and leave it none of its own.
    return { path: typed ?? `${path} (${blob.slice(0, 7)})`, blob, skip };
  });
}

function pathProblem(path: string): Skip | undefined {
  if (path.length > LIMITS.pathLength)
    return { reason: "path", detail: `over ${LIMITS.pathLength} characters` };
  return /(^|\/)\.git(\/|$)/i.test(path) ? { reason: "path", detail: "it is under .git" } : undefined;
}

async function readAttributes(git: GitClient, entries: Entry[], files: SourceFile[]) {
  const paths = files.filter(({ skip }) => !skip).map(({ path }) => path);
  const sources = entries.filter(({ path, kind }) => kind === "file" && isAttributesFile(path));
  if (sources.length === 0 || paths.length === 0) return undefined;
  const texts = new Map<string, string>();
  let at = 0;
  for await (const result of git.readBlobs(
    sources.map(({ blob }) => ({ blob, maxBytes: LIMITS.textFileBytes })),
  )) {
    const path = sources[at++]?.path;
    if (path && "bytes" in result) texts.set(path, decodeUnicode(result.bytes) ?? result.bytes.toString());
  }
  return [...texts.values()].some((text) => OUR_ATTRIBUTES.test(text))
    ? git.attributes(texts, paths)
    : undefined;
}

function describeNoMatch(entries: Entry[]): string {
  const extensions = new Set(entries.map(({ path }) => extensionOf(path)).filter(Boolean));
  return `0 of ${count(entries.length, "file")} matched. Extensions there: ${someOf([...extensions].sort())}.`;
}

/** Names the folders at the deepest level of the subdir that does exist. */
function folderNotFound(subdir: string, entries: Entry[]): DifyGitError {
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

function tooManyFiles(files: number): DifyGitError {
  return new DifyGitError(
    "LimitExceeded",
    `Too many files: ${files} are selected, and the limit is ${LIMITS.filesPerSource}. Narrow the selection.`,
  );
}
