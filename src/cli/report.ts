import { ACTIONS, type Action, type FileReport, type Report } from "../sync/report.ts";
import { print } from "./terminal.ts";

const MARKS: Record<Action, string> = {
  created: "+",
  updated: "*",
  renamed: ">",
  deleted: "-",
  unchanged: "=",
  skipped: "~",
  failed: "!",
};

function describe({ path, action, reason, from }: FileReport): string {
  const name = from === undefined ? path : `${from} -> ${path}`;
  return `${MARKS[action]} ${action} ${name}${reason ? `: ${reason}` : ""}`;
}

export function describeCounts({ counts }: Report): string {
  const totals = ACTIONS.filter((action) => counts[action] > 0).map(
    (action) => `${counts[action]} ${action}`,
  );
  return totals.join(", ") || "no files";
}

export async function printReport(report: Report, verdict: string): Promise<void> {
  for (const file of report.files) await print(describe(file));
  await print(`${verdict} ${report.commit.slice(0, 12)}: ${describeCounts(report)}.`);
}
