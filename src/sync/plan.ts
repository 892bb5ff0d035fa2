import { describeSkip } from "../content/skips.ts";
import type { Comparison, Pair } from "./compare.ts";
import type { Draft, Outcome } from "./drafts.ts";
import { documentName } from "./names.ts";
import type { Focus } from "./narrow.ts";
import { isHeld, type Owned } from "./owned.ts";
import { findRenames } from "./renames.ts";

export interface Note {
  path: string;
  reason: string;
}

export interface Send {
  draft: Draft;
  /** The document that the file has so far. */
  old?: Owned;
  reason?: string;
}

export interface Removal {
  path: string;
  document: Owned;
  reason?: string;
}

/** All that a sync is going to do. */
export interface Plan {
  unchanged: Owned[];
  /** How many more are known to be unchanged, without a look. */
  unseen: number;
  sends: Send[];
  /** Imports that have their file's text, and need only the source's metadata. */
  adoptions: { draft: Draft; document: Owned }[];
  /** Documents whose text stays, but whose metadata must name this path and today's address. */
  relabels: { path: string; document: Owned }[];
  /** Documents that leave because another one stands for their file. */
  duplicates: Removal[];
  deletions: Removal[];
  skips: Note[];
  failures: Note[];
}

export interface Findings extends Comparison {
  source: string;
  /** For each file that needed reading. */
  outcomes: Map<string, Outcome>;
  /** Names that other sources' documents have. */
  taken: string[];
  /** Whether every file is to be sent again. */
  full: boolean;
  focus?: Focus;
}

export function makePlan(findings: Findings): Plan {
  const { pairs, orphans, outcomes, focus } = findings;
  const plan: Plan = {
    unchanged: [],
    unseen: focus?.unchanged ?? 0,
    sends: [],
    adoptions: [],
    relabels: [],
    duplicates: [],
    deletions: [],
    skips: [...(focus?.skips ?? [])],
    failures: [],
  };
  // A file that could not be read keeps its document, even if it moved.
  const isNew = ({ file, documents }: Pair) =>
    documents.length === 0 && !("skip" in (outcomes.get(file.path) ?? {}));
  const renames = findRenames(
    pairs.filter(isNew).map(({ file }) => file),
    orphans,
  );
  for (const pair of pairs) {
    const renamed = renames.get(pair.file.path);
    planFile(plan, renamed ? { ...pair, documents: [renamed] } : pair, findings);
  }
  const moved = new Set(renames.values());
  for (const document of orphans)
    if (!moved.has(document)) planDeletion(plan, { path: document.path, document });
  return plan;
}

function planFile(plan: Plan, { file: { path }, documents, current }: Pair, findings: Findings): void {
  const outcome = findings.outcomes.get(path);
  if (outcome && "error" in outcome) {
    plan.failures.push({ path, reason: outcome.error });
  } else if (outcome && "skip" in outcome) {
    const reason = describeSkip(outcome.skip);
    plan.skips.push({ path, reason });
    for (const document of documents) planDeletion(plan, { path, document, reason });
  } else if (!current && findings.taken.includes(documentName(findings.source, path))) {
    plan.failures.push({ path, reason: "another source's document has its name; rename that one in Dify" });
  } else {
    const [best] = documents;
    const keeper = best && (current || isHeld(best)) ? planKeeping(plan, path, best) : undefined;
    const stays = keeper ?? (outcome && planSending(plan, outcome.draft, documents, findings.full));
    for (const document of documents) {
      if (isHeld(document)) plan.skips.push({ path, reason: `its document is ${document.status} in Dify` });
      else if (document !== stays) plan.duplicates.push({ path, document, reason: "duplicate" });
    }
  }
}

function planKeeping(plan: Plan, path: string, document: Owned): Owned {
  if (!isHeld(document)) plan.unchanged.push(document);
  if (document.mislabelled || document.path !== path) plan.relabels.push({ path, document });
  return document;
}

/** Returns the document that goes on standing for the file, if it has one. */
function planSending(plan: Plan, draft: Draft, documents: Owned[], full: boolean): Owned | undefined {
  const hasText = ({ digest, path, status }: Owned) =>
    digest && draft.digests?.includes(digest) && path === draft.path && status === "available";
  const imported = full ? undefined : documents.find(hasText);
  const [old] = documents;
  if (imported) plan.adoptions.push({ draft, document: imported });
  else plan.sends.push({ draft, old, reason: old && reasonToResend(old) });
  return imported ?? old;
}

function reasonToResend({ status, error, fingerprint }: Owned): string | undefined {
  if (status === "failed") return `indexing had failed: ${error}`;
  return fingerprint === "" ? "adopted" : undefined;
}

function planDeletion(plan: Plan, removal: Removal): void {
  if (removal.document.status !== "archived") plan.deletions.push(removal);
  else plan.skips.push({ path: removal.path, reason: ARCHIVED });
}

const ARCHIVED = "its document should leave, but is archived in Dify; unarchive it";
