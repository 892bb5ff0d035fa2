import { join } from "node:path";
import { type Dataset, getDataset } from "../dify/datasets.ts";
import { apply } from "./apply.ts";
import { guardDeletions } from "./guard.ts";
import { findKnowledgeBase, prepareKnowledgeBase } from "./knowledge-base.ts";
import type { Ledger } from "./ledger.ts";
import { withRun } from "./open.ts";
import type { Owned } from "./owned.ts";
import { type FileReport, type Report, reportPlan, toReport } from "./report.ts";
import type { Run } from "./run.ts";
import type { Source, SyncOptions } from "./settings.ts";
import { Spool } from "./spool.ts";
import { type State, StateFile, type Totals } from "./state.ts";
import { type Survey, survey } from "./survey.ts";

/**
 * Makes a knowledge base a mirror of a source. A file that fails is in the report, and the rest go on.
 * It may be aborted or killed at any moment: the next run finishes the work.
 */
export function sync(source: Source, options: SyncOptions): Promise<Report> {
  return withRun(source, options, async (run) => {
    const spool = new Spool(options.dryRun ? undefined : join(run.home, "sync"));
    return await mirror(run, spool).finally(() => spool.close());
  });
}

async function mirror(run: Run, spool: Spool): Promise<Report> {
  const { source, options, origin } = run;
  const found = await findKnowledgeBase(run);
  const known = found && new StateFile(run, found.id);
  const recalled = known && !options.full && !options.compare ? await known.load(found) : {};
  if (recalled.idle) return recalled.idle;

  const surveyed = await survey(run, found, recalled, spool);
  guardDeletions(surveyed.plan, { ...surveyed, maxDelete: source.maxDelete });
  if (options.dryRun) return reportPlan(origin.commit, surveyed.plan);

  const dataset = await prepareKnowledgeBase(run, found, surveyed.recipe.form);
  const stateFile = known ?? new StateFile(run, dataset.id);
  const before = tally(surveyed.holdings.documents);
  await stateFile.forget();
  const ledger = await apply(run, dataset, surveyed, spool);
  if (ledger.certain) {
    const next = stateAfter(origin.commit, surveyed, ledger);
    await stateFile.save(next, await totalsAfter(run, dataset, before, tally(next.holdings.documents)));
  }
  return reportPlan(origin.commit, surveyed.plan, ledger);
}

function stateAfter(
  commit: string,
  { plan, holdings, skips, unsure, respelt }: Survey,
  ledger: Ledger,
): State {
  const troubles = plan.failures.length + ledger.failures.size + ledger.spared.size;
  const done =
    troubles === 0 && !unsure && [...ledger.standing.values()].every(({ status }) => status === "available");
  const mirrored = plan.unseen + plan.unchanged.length + plan.sends.length + plan.adoptions.length;
  const skipped = plan.skips.map(({ path, reason }): FileReport => ({ path, action: "skipped", reason }));
  const documents = ledger.documents();
  return {
    holdings: { ...holdings, documents },
    regular: !respelt && documents.every(({ oddName, piped }) => !oddName || piped),
    skips,
    idle: done ? toReport(commit, skipped, mirrored) : undefined,
  };
}

function tally(documents: Owned[]) {
  const having = (status: Owned["status"]) =>
    documents.filter((document) => document.status === status).length;
  return { documents: documents.length, available: having("available"), pending: having("pending") };
}
type Tally = ReturnType<typeof tally>;

/** The counts are worked out rather than asked for, so that what others did during the run shows next time. */
async function totalsAfter(
  { dify }: Run,
  { id, totals }: Dataset,
  before: Tally,
  after: Tally,
): Promise<Totals> {
  return {
    documents: totals.documents + after.documents - before.documents,
    available: totals.available + after.available - before.available,
    words: after.pending > 0 ? undefined : (await getDataset(dify, id)).totals.words,
  };
}
