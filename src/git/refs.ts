import { DifyGitError } from "../common/errors.ts";
import { someOf } from "../common/words.ts";
import type { Link } from "./browser-address.ts";
import type { RefName } from "./hosts.ts";

interface Target {
  /** What to ask the remote for: a commit, or the tag object that points to it. */
  object: string;
  commit: string;
}

export interface Refs {
  /** By full name, such as `refs/heads/main` or `HEAD`. */
  targets: Map<string, Target>;
  defaultBranch?: string;
}

export type Revision = RefName & Target;

export const FULL_SHA = /^([\da-f]{40}|[\da-f]{64})$/;
const ANY_SHA = /^[\da-f]{7,64}$/i;
const DEEPEST_REF = 32;
const HEADS = "refs/heads/";
const TAGS = "refs/tags/";
/** In a local clone, the branches that were never checked out. */
const ORIGIN = "refs/remotes/origin/";

/** Reads the output of `ls-remote --symref` or of `show-ref --dereference`. */
export function parseRefs(output: string): Refs {
  const refs: Refs = { targets: new Map() };
  for (const line of output.split("\n")) {
    const [first = "", name = "", third] = line.split(/[\t ]/);
    if (first === "ref:" && third === "HEAD") refs.defaultBranch = name.replace(HEADS, "");
    // ls-remote takes "HEAD" as an ending, so it also lists a clone's refs/remotes/origin/HEAD.
    if (!FULL_SHA.test(first) || name === `${ORIGIN}HEAD`) continue;
    const tag = name.endsWith("^{}") ? refs.targets.get(name.slice(0, -3)) : undefined;
    if (tag) tag.commit = first;
    else refs.targets.set(name, { object: first, commit: first });
  }
  return refs;
}

function namesUnder(refs: Refs, prefix: string): string[] {
  return [...refs.targets.keys()]
    .filter((name) => name.startsWith(prefix))
    .map((name) => name.slice(prefix.length));
}

function find(refs: Refs, typed: string, prefer?: "tag"): Revision | undefined {
  if (typed === "HEAD") return remoteDefault(refs);
  const usual = prefer ? [TAGS + typed, HEADS + typed] : [HEADS + typed, TAGS + typed];
  const branch = typed.replace(/^(refs\/heads\/|(refs\/)?(remotes\/)?origin\/)/, "");
  const ofOrigin = branch === typed || typed.startsWith(HEADS) ? [] : [ORIGIN + branch];
  for (const full of [...usual, typed, ...ofOrigin, HEADS + branch, ORIGIN + branch]) {
    const target = refs.targets.get(full);
    const folder = [HEADS, TAGS, ORIGIN].find((each) => full.startsWith(each));
    if (target && folder)
      return { kind: folder === TAGS ? "tag" : "branch", name: full.slice(folder.length), ...target };
  }
  return undefined;
}

function asCommit(typed: string): Revision | undefined {
  const sha = typed.toLowerCase();
  return ANY_SHA.test(sha) ? { kind: "commit", name: sha, object: sha, commit: sha } : undefined;
}

/** A detached HEAD, as in a CI checkout, is a commit without a branch. */
function remoteDefault(refs: Refs): Revision | undefined {
  const branch = refs.defaultBranch ? find(refs, HEADS + refs.defaultBranch) : undefined;
  return branch ?? asCommit(refs.targets.get("HEAD")?.commit ?? "");
}

/** The branch, tag or commit that was asked for. Left empty: `main`, or else the remote's default. */
export function pickRevision(refs: Refs, typed: string, url: string): Revision {
  const branches = namesUnder(refs, HEADS);
  const onlyBranch = branches.length === 1 ? find(refs, HEADS + branches[0]) : undefined;
  const revision = typed
    ? (find(refs, typed) ?? asCommit(typed))
    : ((branches.includes("main") ? find(refs, "main") : undefined) ?? remoteDefault(refs) ?? onlyBranch);
  if (!revision) throw refNotFound(refs, typed || "main", url);
  return revision;
}

/** Parts a browser link into its ref and its path, by the longest ref that really exists. */
export function followLink(refs: Refs, link: Link, url: string): { revision?: Revision; path: string } {
  if (!("refAndPath" in link)) {
    return { revision: link.ref ? pickRevision(refs, link.ref, url) : undefined, path: link.path };
  }
  const parts = link.refAndPath.split("/");
  for (let end = Math.min(parts.length, DEEPEST_REF); end > 0; end--) {
    const name = parts.slice(0, end).join("/");
    const revision = find(refs, name, link.prefer) ?? asCommit(name);
    if (revision) return { revision, path: parts.slice(end).join("/") };
  }
  throw refNotFound(refs, link.refAndPath, url);
}

/** The newest tag in a semver range. Pre-releases count only where the range names one. */
export async function newestRelease(refs: Refs, range: string, url: string): Promise<Revision> {
  const { default: semver } = await import("semver");
  if (semver.validRange(range) === null) {
    throw new DifyGitError(
      "InvalidSetting",
      `Invalid tag range: ${range}. Use a semver range, such as ^2 or 1.4.x.`,
    );
  }
  const tags = namesUnder(refs, TAGS);
  const newest = semver.maxSatisfying(tags, range);
  const revision = newest ? find(refs, TAGS + newest) : undefined;
  if (revision) return revision;
  throw new DifyGitError(
    "RefNotFound",
    `No tag matches ${range} in ${url}. Its tags: ${someOf(tags.reverse())}. Widen the range, or push such a tag.`,
  );
}

export function refNotFound(refs: Refs, typed: string, url: string): DifyGitError {
  const branches = new Set([...namesUnder(refs, HEADS), ...namesUnder(refs, ORIGIN)]);
  const tags = namesUnder(refs, TAGS);
  const remedy =
    refs.targets.size === 0
      ? "The repository is empty. Push a commit first."
      : `Choose one of its branches: ${someOf(branches)}${tags.length > 0 ? `; or tags: ${someOf(tags)}` : ""}.`;
  return new DifyGitError("RefNotFound", `Branch not found: ${typed} in ${url}. ${remedy}`);
}
