import { DifyGitError, messageOf, nextStep } from "../../common/errors.ts";
import { maskFor } from "../../common/mask.ts";
import { differs } from "../../sync/report.ts";
import { sync } from "../../sync/sync.ts";
import type { Context } from "../context.ts";
import type { Logger } from "../log.ts";
import type { Task } from "../store/tables.ts";
import type { Claim, Findings } from "./claim.ts";
import { backoffMs } from "./schedule.ts";
import type { Outcome } from "./settle.ts";

/** A task that brings its sidecar down every time would take the other sources with it for ever. */
const MOST_DEATHS = 10;

interface Run {
  findings: Findings;
  log: Logger;
  signal: AbortSignal;
}

/** Syncs once. It never rejects: a failure is an outcome. */
export async function attempt(
  { settings, home }: Context,
  { task, compare }: Claim,
  { findings, log, signal }: Run,
): Promise<Outcome> {
  let mask = maskFor([]);
  try {
    if (task.deaths >= MOST_DEATHS) {
      const message = `The sidecar died ${task.deaths} times during this task. See whether it ran out of memory.`;
      throw new DifyGitError("LimitExceeded", message);
    }
    // Read again for each run, so that a rotated secret needs no reload.
    const { source } = await settings.config.source(task.source);
    const dify = await settings.config.dify();
    const { token, sshKey, sshPassphrase } = source.credentials ?? {};
    mask = maskFor([dify.apiKey, token, sshKey, sshPassphrase]);
    const report = await sync(source, {
      dify,
      home,
      usersGitSetup: true,
      signal,
      compare,
      dryRun: Boolean(task.dry_run),
      full: Boolean(task.full),
      log: (level, message) => log[level](mask(message)),
      onHead: (head) => Object.assign(findings, { head }),
      onProgress: (progress) => Object.assign(findings, { progress }),
    });
    return { status: "completed", report };
  } catch (thrown) {
    const cause = signal.aborted ? signal.reason : thrown;
    const known = cause instanceof DifyGitError;
    if (signal.aborted && !known) return { status: "interrupted" };
    const error = {
      kind: known ? cause.kind : "InternalError",
      message: known ? cause.message : mask(messageOf(cause)),
    };
    return nextStep(cause) === "retry" && task.faults < settings.server.retries
      ? { status: "retrying", error, delayMs: backoffMs(task.faults) }
      : { status: "failed", error };
  }
}

export function logOutcome(log: Logger, task: Task, outcome: Outcome): void {
  if (outcome.status === "completed") {
    const { commit, counts } = outcome.report;
    const idle = task.trigger === "schedule" && !differs(outcome.report);
    log[counts.failed ? "warn" : idle ? "debug" : "info"]({ commit, counts }, "Task completed");
  } else if (outcome.status === "retrying") {
    log.warn({ error: outcome.error, retry_in_ms: outcome.delayMs }, "Task will be retried");
  } else if (outcome.status === "failed") {
    log.error({ error: outcome.error }, "Task failed");
  } else {
    log.info("Task interrupted");
  }
}
