import type { Plan } from "./plan.ts";

export const ACTIONS = [
  "created",
  "updated",
  "renamed",
  "deleted",
  "unchanged",
  "skipped",
  "failed",
] as const;
export type Action = (typeof ACTIONS)[number];

export interface FileReport {
  path: string;
  action: Action;
  reason?: string;
  /** The path before a rename. */
  from?: string;
}

export interface Report {
  commit: string;
  counts: Record<Action, number>;
  /** In order of path. Unchanged files are counted, not listed. */
  files: FileReport[];
}

export function toReport(commit: string, files: FileReport[], unchanged: number): Report {
  const counts = { created: 0, updated: 0, renamed: 0, deleted: 0, unchanged, skipped: 0, failed: 0 };
  for (const { action } of files) counts[action]++;
  const byPath = (a: FileReport, b: FileReport) => Number(a.path > b.path) - Number(a.path < b.path);
  return { commit, counts, files: files.toSorted(byPath) };
}

/** Whether the knowledge base was anything but a true mirror. */
export function differs({ counts }: Report): boolean {
  return counts.created + counts.updated + counts.renamed + counts.deleted + counts.failed > 0;
}

/** Where carrying out a plan fell short of it. */
export interface Shortfall {
  /** By path. */
  failures: Map<string, string>;
  /** The ids of documents that were to leave, and are still there. */
  spared: Set<string>;
}

export function reportPlan(commit: string, plan: Plan, shortfall?: Shortfall): Report {
  const { failures = new Map<string, string>(), spared } = shortfall ?? {};
  const note = (action: Action, path: string, reason?: string): FileReport =>
    reason ? { path, action, reason } : { path, action };
  const sent = [
    ...plan.sends.map(({ draft: { path }, old, reason }) =>
      old?.path && old.path !== path && !old.namesake
        ? { ...note("renamed", path), from: old.path }
        : note(old ? "updated" : "created", path, reason),
    ),
    ...plan.adoptions.map(({ draft }) => note("updated", draft.path, "adopted")),
  ];
  const removed = [...plan.deletions, ...plan.duplicates].filter(({ document }) => !spared?.has(document.id));
  const deleted = new Set(plan.deletions.map(({ path }) => path));
  const files = [
    ...sent.filter(({ path }) => !failures.has(path)),
    ...removed.map(({ path, reason }) => note("deleted", path, reason)),
    ...plan.skips
      .filter(({ path }) => !deleted.has(path))
      .map(({ path, reason }) => note("skipped", path, reason)),
    ...plan.failures.map(({ path, reason }) => note("failed", path, reason)),
    ...[...failures].map(([path, reason]) => note("failed", path, reason)),
  ];
  const unchanged = plan.unchanged.filter(({ path }) => !failures.has(path));
  return toReport(commit, files, unchanged.length + plan.unseen);
}
