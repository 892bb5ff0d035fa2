import { printable } from "../common/log.ts";
import type { Report } from "../sync/report.ts";
import { describeCounts } from "./report.ts";

/** GitHub drops a summary of more than 1 MiB. */
const MOST_ROWS = 200;
const LONGEST_CELL = 300;

/** As character references, no sign can start markup or end a table's cell. */
function inert(text: string): string {
  const shown = printable(text).slice(0, LONGEST_CELL);
  return shown.replace(/[!#&*:<>@[\\\]_`|~$]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export function summariseReport(title: string, report: Report): string {
  const failedFirst = report.files.toSorted(
    (a, b) => Number(b.action === "failed") - Number(a.action === "failed"),
  );
  const rows = failedFirst.slice(0, MOST_ROWS).map(({ path, action, reason, from }) => {
    return `| ${action} | ${inert(path)} | ${inert(reason ?? (from ? `from ${from}` : ""))} |\n`;
  });
  const more = report.files.length - rows.length;
  return [
    `### ${inert(title)}\n\nAt \`${report.commit.slice(0, 12)}\`: ${describeCounts(report)}.\n\n`,
    rows.length > 0 ? `| Action | File | Note |\n| --- | --- | --- |\n${rows.join("")}\n` : "",
    more > 0 ? `The log names ${more} more.\n\n` : "",
  ].join("");
}

export function summariseFailure(title: string, message: string): string {
  return `### ${inert(title)}\n\n**Failed.** ${inert(message)}\n\n`;
}
