import { findKnowledgeBase } from "./knowledge-base.ts";
import { withRun } from "./open.ts";
import { differs, type Report, reportPlan } from "./report.ts";
import type { CheckOptions, Source } from "./settings.ts";
import { Spool } from "./spool.ts";
import { StateFile } from "./state.ts";
import { survey } from "./survey.ts";

/** Compares every file with the knowledge base, and reports what a sync would do. Writes nothing to Dify. */
export function check(source: Source, options: CheckOptions): Promise<Report> {
  return withRun(source, options, async (run) => {
    const dataset = await findKnowledgeBase(run);
    const { plan, noMatch } = await survey(run, dataset, {}, new Spool());
    if (noMatch) run.log("warn", `Nothing is selected: ${noMatch}`);
    const pending = plan.unchanged.filter(({ status }) => status === "pending");
    const failures = new Map(pending.map(({ path }) => [path, "Dify has not indexed it yet"]));
    const report = reportPlan(run.origin.commit, plan, { failures, spared: new Set() });
    // The next sync must see what this has seen.
    if (dataset && differs(report)) await new StateFile(run, dataset.id).forget();
    return report;
  });
}
