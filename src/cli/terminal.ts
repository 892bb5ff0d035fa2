import { type Log, printable } from "../common/log.ts";

const BAR_WIDTH = 24;
const ERASE_LINE = process.stderr.isTTY ? "\r\x1b[K" : "";

// A failed write is reported to whoever awaits it.
process.stdout.on("error", () => {});

function write(line: string): Promise<void> {
  if (process.stdout.isTTY) process.stderr.write(ERASE_LINE);
  return new Promise((resolve, reject) => {
    process.stdout.write(`${line}\n`, (error) => (error ? reject(error) : resolve()));
  });
}

/** Writes a line of results, and resolves once the reader has taken it. */
export const print = (line: string) => write(printable(line));

/** JSON escapes the lower control characters by itself, but a terminal obeys the upper ones too. */
export function printJson(value: unknown): Promise<void> {
  const json = JSON.stringify(value);
  return write(process.stdout.isTTY ? printable(json) : json);
}

/** Writes a line of progress or advice. */
export function say(line: string): void {
  process.stderr.write(`${ERASE_LINE}${printable(line)}\n`);
}

export function terminalLog(verbose = false): Log {
  return (level, message) => {
    if (verbose || level !== "debug") say(message);
  };
}

/** Draws a bar, on a terminal only. The next line that is written replaces it. */
export function showProgress(label: string, done: number, total: number): void {
  if (!ERASE_LINE || total === 0) return;
  const filled = Math.round((BAR_WIDTH * done) / total);
  const line = `${label} ${"█".repeat(filled)}${"░".repeat(BAR_WIDTH - filled)} ${done}/${total}`;
  process.stderr.write(ERASE_LINE + printable(line).slice(0, (process.stderr.columns || 80) - 1));
}
