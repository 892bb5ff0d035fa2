import { existsSync } from "node:fs";
import { resolve } from "node:path";

/** On a command line or in a file, `docs` and `.` mean folders. Their full path keeps two of them from sharing a cursor. */
export function resolveRepo(typed: string, from = "."): string {
  const path = resolve(from, typed);
  return typed.trim() !== "" && (/^\.\.?([/\\]|$)/.test(typed) || existsSync(path)) ? path : typed;
}
