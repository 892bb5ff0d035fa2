import { check } from "../sync/check.ts";
import { differs, type Report } from "../sync/report.ts";
import type { CheckOptions, Source, SyncOptions } from "../sync/settings.ts";
import { sync } from "../sync/sync.ts";
import { EXIT, type ExitCode, fail, interruptible } from "./exit.ts";
import { spareMemory } from "./memory.ts";
import { printReport } from "./report.ts";
import { chooseSources, type SourceFlags } from "./sources.ts";
import { printJson, say, showProgress, terminalLog } from "./terminal.ts";

type Flags = SourceFlags & { json?: boolean };
export type SyncFlags = Flags & Pick<SyncOptions, "dryRun" | "full" | "compare" | "wait">;

interface Result {
  report: Report;
  verdict: string;
  code: ExitCode;
}

/** With several sources, the gravest decides. */
const BY_GRAVITY = [EXIT.usage, EXIT.failed, EXIT.someFailed, EXIT.different];

/** The GitHub action passes a `run` that also writes its summary. */
export function syncCommand(
  names: string[],
  { dryRun, full, compare, wait, ...flags }: SyncFlags,
  run = sync,
) {
  return forEachSource(names, flags, async (source, options) => {
    const report = await run(source, { ...options, dryRun, full, compare, wait });
    const code = report.counts.failed > 0 ? EXIT.someFailed : EXIT.done;
    return { report, code, verdict: dryRun ? "Dry run for" : "Synced" };
  });
}

export function checkCommand(names: string[], flags: Flags) {
  return forEachSource(names, flags, async (source, options) => {
    const report = await check(source, options);
    return differs(report)
      ? { report, code: EXIT.different, verdict: "Differs from" }
      : { report, code: EXIT.done, verdict: "True to" };
  });
}

function forEachSource(
  names: string[],
  { json, ...flags }: Flags,
  work: (source: Source, options: CheckOptions) => Promise<Result>,
): Promise<number> {
  spareMemory();
  return interruptible(async (signal) => {
    const { sources, dify } = await chooseSources(names, flags);
    const options: CheckOptions = {
      dify,
      signal,
      usersGitSetup: true,
      log: terminalLog(),
      onProgress: ({ stage, done, total }) =>
        showProgress(stage.charAt(0).toUpperCase() + stage.slice(1), done, total),
    };
    const codes: ExitCode[] = [];
    for (const source of sources) {
      const label = flags.config === undefined ? undefined : source.name;
      if (label) say(`${label}:`);
      try {
        const { report, verdict, code } = await work(source, options);
        await (json
          ? printJson({ source: label, ...report })
          : printReport(report, label ? `${label}: ${verdict}` : verdict));
        codes.push(code);
      } catch (error) {
        signal.throwIfAborted();
        codes.push(fail(error));
      }
    }
    return BY_GRAVITY.find((code) => codes.includes(code)) ?? EXIT.done;
  });
}
