import { LIMITS } from "../common/limits.ts";
import { decodeUnicode } from "../common/unicode.ts";
import { tidy } from "../common/words.ts";
import { normalisePath, refuseTraversal } from "../content/paths.ts";
import { type Filter, isInside, parseFilter, type Selection, select } from "../content/selection.ts";
import type { Skip } from "../content/skips.ts";
import { type Attributes, attributesFilesAbove, isAttributesFile } from "../git/attributes.ts";
import type { GitClient } from "../git/client.ts";
import type { TreeEntry } from "../git/tree.ts";
import { describeNoMatch, folderNotFound, tooManyFiles } from "./complaints.ts";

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
  /** Whether some path had to be normalised. */
  respelt?: boolean;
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
  const filter = await filterOf(git, selection);
  const entries = (await git.listAllFiles(commit)).map((entry): Entry => {
    const path = normalisePath(entry.path);
    return path === entry.path ? entry : { ...entry, path, typed: entry.path };
  });
  const inside = entries.filter(({ path }) => isInside(filter.subdir, path));
  if (filter.subdir && inside.length === 0) throw folderNotFound(filter.subdir, entries);
  const selected = selectEntries(inside, filter);
  return {
    files: await describeFiles(git, selection, selected, entries),
    noMatch: selected.every(({ kind }) => kind === "submodule") ? describeNoMatch(inside) : undefined,
    respelt: selected.some(({ typed }) => typed !== undefined),
  };
}

/** Those of these paths that are selected files in the head commit. No path may need normalising. */
export async function listFilesAmong(
  git: GitClient,
  selection: Selection,
  paths: string[],
): Promise<Listing> {
  if (paths.length === 0) return { files: [] };
  const entries = await git.listPaths([...new Set([...paths, ...paths.flatMap(attributesFilesAbove)])]);
  const among = entries.filter(({ path }) => paths.includes(path));
  const selected = selectEntries(among, await filterOf(git, selection));
  return { files: await describeFiles(git, selection, selected, entries) };
}

async function filterOf(git: GitClient, selection: Selection): Promise<Filter> {
  return parseFilter({ ...selection, subdir: tidy(selection.subdir) || (await git.head()).linkedPath });
}

function selectEntries(entries: Entry[], filter: Filter): Entry[] {
  const files = select(
    entries.filter(({ kind }) => kind !== "submodule"),
    filter,
  );
  if (files.length > LIMITS.filesPerSource) throw tooManyFiles(files.length);
  // A submodule has no extension to match, yet may hold files that do.
  const submodules = entries.filter(({ kind }) => kind === "submodule");
  return files.concat(select(submodules, { ...filter, extensions: [] }));
}

/** `entries` must hold the attributes files that apply. */
async function describeFiles(git: GitClient, selection: Selection, selected: Entry[], entries: Entry[]) {
  const files = toSourceFiles(selected);
  const attributes = await readAttributes(git, entries, files);
  const encoding = tidy(selection.encoding).toLowerCase() || undefined;
  for (const file of files) {
    file.attributes = attributes?.get(file.path);
    file.encoding = file.attributes?.encoding?.toLowerCase().replace(/^(un)?set$/, "") || encoding;
  }
  return files;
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
