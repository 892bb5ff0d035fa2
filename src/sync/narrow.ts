// After a run that left nothing open, only the paths that git says have changed need a look.
import { LIMITS } from "../common/limits.ts";
import { isAttributesFile } from "../git/attributes.ts";
import type { GitClient } from "../git/client.ts";
import type { Owned } from "./owned.ts";
import type { Report } from "./report.ts";

/** Each is searched for in the state file. With more, reading all of it is quicker. */
const MOST_PATHS = 100;

/** What a run looks at, and how the last run left everything else. */
export interface Focus {
  paths: string[];
  unchanged: number;
  skips: { path: string; reason: string }[];
}

/** Nothing if the whole source needs a look. */
export async function changedPaths(
  git: GitClient,
  { commit, counts }: Report,
): Promise<string[] | undefined> {
  const paths = await git.pathsChangedSince(commit);
  if (!paths || paths.length > MOST_PATHS) return undefined;
  // Only a whole listing can tell that nothing is selected any more, or too much.
  const files = counts.unchanged + counts.skipped;
  if (paths.length >= counts.unchanged || files + paths.length > LIMITS.filesPerSource) return undefined;
  // Attributes reach other files, and a name that is respelt may clash with another.
  const standsAlone = (path: string) => !isAttributesFile(path) && !/[\\%]|(^|\/)\.{0,2}(\/|$)/.test(path);
  return paths.every(standsAlone) ? paths : undefined;
}

/** `documents` are those of the changed paths. */
export function focusOn(paths: string[], documents: Owned[], { counts, files }: Report): Focus {
  const mirrored = documents.filter(({ status, namesake }) => status === "available" && !namesake);
  const changed = new Set(paths);
  return {
    paths,
    unchanged: counts.unchanged - mirrored.length,
    skips: files.filter(({ path }) => !changed.has(path)).map(({ path, reason = "" }) => ({ path, reason })),
  };
}
