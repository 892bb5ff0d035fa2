import { count } from "../../common/words.ts";
import { differs, type Report } from "../../sync/report.ts";
import type { Head } from "../../sync/settings.ts";
import type { Failure } from "../api/schemas.ts";
import { finishedTasks, packFiles } from "../store/history.ts";
import { deleteTask, inTurn, type Store, type Turn, updateSource, updateTask } from "../store/store.ts";
import type { SourceRow, Task } from "../store/tables.ts";
import { type Claim, remoteAt, stillRunning } from "./claim.ts";

/** How an attempt ended. */
export type Outcome =
  | { status: "completed"; report: Report }
  | { status: "failed"; error: Failure }
  | { status: "retrying"; error: Failure; delayMs: number }
  | { status: "interrupted" };

/** A source has started failing, or has recovered. */
export type Change = { event: "failing"; error: Failure } | { event: "recovered"; error: null };

/** Records how an attempt ended, and gives up the lease. */
export async function settle(
  store: Store,
  { task, compare }: Claim,
  outcome: Outcome,
  head: Head | undefined,
): Promise<Change | undefined> {
  const report = outcome.status === "completed" ? outcome.report : undefined;
  const files = report?.files.length ? await packFiles(linked(report, head)) : undefined;
  return inTurn(store, task.source, async (turn) => {
    if (turn.source.worker !== store.worker) return undefined;
    await updateSource(turn, { lease_until: null, ...remoteAt(turn, head) });
    if (!stillRunning(turn, task)) return undefined;
    const ended = { commit: head?.commit ?? null, progress: null, ...ending(task, outcome, turn.now) };
    if (files) await turn.db.insertInto("reports").values({ task_id: task.id, files }).execute();
    await thinHistory(turn, await updateTask(turn, task, ended), report);
    if (task.dry_run || outcome.status === "interrupted" || outcome.status === "retrying") return undefined;

    const error = outcome.status === "failed" ? outcome.error : failedFiles(outcome.report);
    await updateSource(turn, {
      last_run_at: turn.now,
      error: error && JSON.stringify(error),
      ...(report && { commit: report.commit }),
      ...(report && compare && { compared_at: turn.now }),
      ...(!error && caughtUp(turn, task)),
    });
    if (error) return turn.source.error ? undefined : { event: "failing", error };
    return turn.source.error ? { event: "recovered", error } : undefined;
  });
}

function linked({ files }: Report, head: Head | undefined) {
  return files.map((file) => (file.action === "deleted" ? file : { ...file, url: head?.pageOf(file.path) }));
}

function ending(task: Task, outcome: Outcome, now: number): Partial<Task> {
  switch (outcome.status) {
    case "completed": {
      const { commit, counts } = outcome.report;
      return { status: "completed", finished_at: now, commit, counts: JSON.stringify(counts) };
    }
    case "failed":
      return { status: "failed", finished_at: now, error: JSON.stringify(outcome.error) };
    case "retrying": {
      const error = JSON.stringify(outcome.error);
      return { status: "retrying", retry_at: now + outcome.delayMs, faults: task.faults + 1, error };
    }
    case "interrupted":
      return { status: "queued" };
  }
}

function failedFiles({ counts, files }: Report): Failure | null {
  const first = files.find((file) => file.action === "failed");
  if (!first) return null;
  return {
    kind: "FilesFailed",
    message: `${count(counts.failed, "file")} failed. ${first.path}: ${first.reason}`,
  };
}

/** A push that arrived during the run may not be in it. */
function caughtUp({ unfinished, now }: Turn, task: Task): Partial<SourceRow> {
  const unanswered = unfinished.find(({ id, pushed_at }) => id !== task.id && pushed_at);
  return { last_success_at: now, behind_since: unanswered?.pushed_at ?? null };
}

/** Keeps polls from flooding the history. A task that someone asked for always stays. */
async function thinHistory(turn: Turn, task: Task, report: Report | undefined): Promise<void> {
  const { db, source, unfinished } = turn;
  if (task.status === "retrying" && !task.dry_run) {
    // The retry does that poll's work, which would otherwise jump the backoff.
    const poll = unfinished.find(({ status, trigger }) => status === "queued" && trigger === "schedule");
    if (poll) await deleteTask(turn, poll);
  }
  if (task.trigger !== "schedule" || !task.finished_at) return;
  const idle = report && !differs(report) && report.commit === source.commit && !source.error;
  if (idle) return deleteTask(turn, task);
  const previous = (await finishedTasks(db, source.name, 2)).find(({ id }) => id !== task.id);
  const repeats = (["trigger", "status", "commit", "counts", "error"] as const).every(
    (field) => previous?.[field] === task[field],
  );
  if (previous && repeats && source.error) await deleteTask(turn, previous);
}
