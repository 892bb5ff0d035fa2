import { DifyGitError } from "../common/errors.ts";
import { shortHash } from "../common/hash.ts";
import { inParallel } from "../common/parallel.ts";
import { tidy } from "../common/words.ts";
import {
  type Document,
  getDocument,
  type Item,
  listDocuments,
  type Place,
  type Status,
} from "../dify/documents.ts";
import { labelsOf } from "./labels.ts";
import { itemAddress, oddName, pathInName } from "./names.ts";
import type { Run } from "./run.ts";

/** A document that the source may change. */
export interface Owned {
  id: string;
  path: string;
  /** Its name, unless that is the one that its path gives. */
  oddName?: string;
  /** Empty where it has none. */
  fingerprint: string;
  status: Status;
  error?: string;
  piped?: true;
  /** Its metadata is missing, or tells of another address or branch. */
  mislabelled?: true;
  /** Only its name speaks for it, so it is the source's only if a selected file has that name. */
  namesake?: true;
  /** Of the text that a pipeline imported before the source adopted it. */
  digest?: string;
}

/** What a source knows of a knowledge base. */
export interface Holdings {
  documents: Owned[];
  /** Names of this source's form that another source's documents have. */
  taken: string[];
  /** The oldest document that someone else uploaded, whose rule shows the owner's settings. */
  model?: string;
}

/** A user switched it off, and it stays off. */
export const isHeld = ({ status }: Pick<Owned, "status">) => status === "disabled" || status === "archived";

/** The plugin keeps line ends as they were committed, but has to replace U+0085. */
export const digestOf = (text: string) => shortHash(text.replace(/\r\n?|\u0085/g, "\n"));

export async function listHoldings(run: Run, place: Place): Promise<Holdings> {
  const taken: string[] = [];
  const unfinished = new Set<string>();
  let model: string | undefined;
  const listed = await listDocuments(
    place,
    (document) => {
      const owned = claim(run, document);
      if (owned) owned.oddName = oddName(run.name, owned.path, document.name);
      if (owned?.namesake && document.madeThroughApi) unfinished.add(document.id);
      if (owned || document.piped) return owned;
      if (pathInName(run.name, document.name) !== undefined) taken.push(document.name);
      if (!labelsOf(document).git_source) model = document.id;
    },
    (done, total) => run.progress("listing", done, total),
  );
  const documents = listed.filter((owned) => owned !== undefined);

  // A run that died before labelling leaves these, and their files may be gone by now.
  const suspects = documents.filter(({ id }) => unfinished.has(id));
  await inParallel(suspects, place.dify.concurrency, async (document) => {
    if ((await getDocument(place, document.id))?.hasOurRule) document.namesake = undefined;
  });
  return { documents, taken, model };
}

function claim(run: Run, document: Document): Owned | undefined {
  const { id, name, status, error, item } = document;
  const labels = labelsOf(document);
  const found = { id, status, error, piped: document.piped || undefined };
  if (labels.git_source === run.name) {
    const { git_path: path = "", git_fingerprint: fingerprint = "", git_repo, git_url } = labels;
    const { repo, ref, pageOf } = run.origin;
    if (git_repo && git_repo !== repo) refuseOtherRepository(run, git_repo);
    // A link to an earlier release or commit still shows the text that was sent.
    const linked = !pageOf(path) || (ref.kind === "branch" ? git_url === pageOf(path) : Boolean(git_url));
    return { ...found, path, fingerprint, mislabelled: !linked || git_repo !== repo || undefined };
  }
  if (labels.git_source) return undefined;
  const unlabelled = { fingerprint: "", mislabelled: true } as const;
  const imported = item && importedPath(run, item);
  if (imported) return { ...found, ...unlabelled, path: imported, digest: digestOf(item.content) };
  const path = pathInName(run.name, name);
  return path === undefined ? undefined : { ...found, ...unlabelled, path, namesake: true };
}

function importedPath({ name, origin }: Run, { source_url, description }: Item): string | undefined {
  const ours = itemAddress(name, "");
  if (source_url.startsWith(ours)) return source_url.slice(ours.length);
  const path = /^git:[\da-f]{16}:(.+)$/s.exec(source_url)?.[1];
  const [, repo = "", ref = ""] = /^Git: (.+) @ (\S+)$/.exec(description) ?? [];
  return path && origin.follows(ref) && origin.isRepo(repo) ? path : undefined;
}

/** Two repositories called "docs" would otherwise delete each other's documents. */
function refuseOtherRepository({ source, name, origin }: Run, other: string): void {
  if (tidy(source.name) || origin.isRepo(other)) return;
  throw new DifyGitError(
    "InvalidSetting",
    `Source name in use: "${name}" in this knowledge base mirrors ${other}. ` +
      `Give this repository another with --name, or pass --name "${name}" if the repository has moved.`,
  );
}
