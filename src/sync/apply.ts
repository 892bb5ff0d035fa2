import { count } from "../common/words.ts";
import type { Dataset } from "../dify/datasets.ts";
import { unsettled } from "./fingerprint.ts";
import { type Label, openLabels } from "./labels.ts";
import { type Job, Ledger } from "./ledger.ts";
import { documentName, oddName } from "./names.ts";
import type { Owned } from "./owned.ts";
import type { Plan } from "./plan.ts";
import { removeDocuments } from "./remove.ts";
import type { Run } from "./run.ts";
import { sendDrafts } from "./send.ts";
import type { Spool } from "./spool.ts";
import type { Survey } from "./survey.ts";
import { waitForIndexing } from "./wait.ts";

/** Carries out a plan, in an order that lets the next run finish it wherever this one dies. */
export async function apply(run: Run, dataset: Dataset, { plan, recipe, holdings }: Survey, spool: Spool) {
  const place = { dify: run.dify, id: dataset.id };
  const ledger = new Ledger(holdings.documents);
  const job: Job = { run, place, dataset, ledger, label: await openLabels(run, place, dataset) };
  const doubled = new Set(plan.duplicates.map(({ path }) => path));
  for (const document of plan.unchanged) {
    if (document.status === "pending" || doubled.has(document.path)) ledger.appoint(document);
  }

  await labelFirst(job, plan);
  await sendDrafts(job, plan.sends, recipe, spool);
  const pending = [...ledger.standing.values()].filter(({ status }) => status === "pending");
  if (run.options.wait ?? true) await waitForIndexing(job, pending);
  else if (pending.length > 0) run.log("info", `Dify has yet to index ${count(pending.length, "document")}.`);
  await removeDocuments(job, plan);
  return ledger;
}

/**
 * A document's fingerprint is withdrawn before its text changes. Otherwise a crash, and then a revert
 * in git, would leave the new text under an old fingerprint that matches again.
 */
async function labelFirst({ run, ledger, label }: Job, plan: Plan): Promise<void> {
  const labels: Label[] = [];
  function relabel(
    document: Owned,
    path: string,
    fingerprint = document.fingerprint,
    commit?: string,
  ): Owned {
    const { id, status, error, piped } = document;
    const name = document.oddName ?? documentName(run.name, document.path);
    const labelled = { id, path, oddName: oddName(run.name, path, name), fingerprint, status, error, piped };
    labels.push({ id, path, fingerprint, commit });
    ledger.record(labelled);
    return labelled;
  }

  for (const { path, document } of plan.relabels) {
    const labelled = relabel(document, path);
    if (ledger.standing.has(path)) ledger.appoint(labelled);
  }
  for (const { draft, document } of plan.adoptions) {
    ledger.appoint(relabel(document, draft.path, draft.fingerprint, run.origin.commit));
  }
  for (const { draft, old } of plan.sends) if (old) relabel(old, draft.path, unsettled(old.fingerprint));
  // Sending by name may overwrite one of these instead.
  for (const { path, document } of plan.duplicates) {
    if (!ledger.standing.has(path)) relabel(document, path, unsettled(document.fingerprint));
  }
  await label(labels);
}
