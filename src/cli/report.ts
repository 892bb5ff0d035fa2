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

export async function printReport({ commit, counts, files }: Report, verdict: string): Promise<void> {
  for (const file of files) await print(describe(file));
  const totals = ACTIONS.filter((action) => counts[action] > 0).map(
    (action) => `${counts[action]} ${action}`,
  );
  await print(`${verdict} ${commit.slice(0, 12)}: ${totals.join(", ") || "no files"}.`);
}
