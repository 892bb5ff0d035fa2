import type { Log } from "../common/log.ts";
import { normalisePath } from "../content/paths.ts";
import type { GitClient } from "../git/client.ts";
import { listFiles, type SourceFile } from "../source/list.ts";
import type { Cursor } from "./cursor.ts";
import type { Parameters } from "./parameters.ts";

/** What one run has to deliver. */
export interface Work {
  commit: string;
  full: boolean;
  files: SourceFile[];
  /** Paths that failed in earlier parts of the same result. */
  failed: string[];
}

export async function findWork(
  git: GitClient,
  parameters: Parameters,
  cursor: Cursor,
  log: Log,
): Promise<Work> {
  const wantsAll = parameters.sync_mode === "full";
  const { part } = cursor;
  const resumes = parameters.oversize === "parts" && part && (part.full || !wantsAll);
  if (resumes && (await git.isShaReachable(part.commit))) {
    const work = await filesDue(git, parameters, part.commit, part.full ? undefined : cursor, log);
    const next = work.files.findIndex(({ path }) => path === part.next);
    if (next >= 0 && work.full === part.full)
      return { ...work, files: work.files.slice(next), failed: part.failed };
  }
  return filesDue(git, parameters, await git.getHeadSha(), wantsAll ? undefined : cursor, log);
}

async function filesDue(
  git: GitClient,
  parameters: Parameters,
  commit: string,
  cursor: Cursor | undefined,
  log: Log,
): Promise<Work> {
  if (cursor?.commit === commit && cursor.failed.length === 0)
    return { commit, full: false, files: [], failed: [] };

  const since = cursor?.commit && (await git.isShaReachable(cursor.commit)) ? cursor.commit : undefined;
  if (cursor?.commit && !since)
    log("warn", `Commit ${cursor.commit} is no longer in the history: delivering every file.`);
  const { files, noMatch } = await listFiles(git, parameters, commit);
  if (noMatch) log("warn", noMatch);
  if (!since) return { commit, full: true, files, failed: [] };

  const changed = await git.getChangedFiles(since, commit);
  const due = new Set([...changed, ...(cursor?.failed ?? [])]);
  const present = new Set(files.map(({ path }) => path));
  // A file that lost its normalised name to another is listed under its own.
  for (const path of changed) if (!present.has(path)) due.add(normalisePath(path));
  return { commit, full: false, files: files.filter(({ path }) => due.has(path)), failed: [] };
}
