import type { Log, LogLevel } from "../common/log.ts";

/** Every reason to leave a file out: what the log calls such a file, and how loudly. */
const REASONS = {
  large: ["warn", "large file"],
  binary: ["debug", "binary file"],
  encoding: ["warn", "non-UTF-8 file"],
  empty: ["debug", "empty file"],
  symlink: ["debug", "symlink"],
  submodule: ["warn", "submodule"],
  lfs: ["warn", "LFS file"],
  path: ["warn", "unusable path"],
  notebook: ["warn", "unreadable notebook"],
  secret: ["warn", "file with a secret"],
  lock: ["debug", "lock file"],
  minified: ["debug", "minified file"],
  generated: ["debug", "generated file"],
  vendored: ["debug", "vendored file"],
} as const satisfies Record<string, [LogLevel, string]>;

export interface Skip {
  reason: keyof typeof REASONS;
  detail?: string;
}

const inBrackets = (detail?: string) => (detail ? ` (${detail})` : "");

export function describeSkip({ reason, detail }: Skip): string {
  return REASONS[reason][1] + inBrackets(detail);
}

export function logSkip(log: Log, path: string, { reason, detail }: Skip): void {
  const [level, noun] = REASONS[reason];
  log(level, `Skipping ${noun}: ${path}${inBrackets(detail)}`);
}
