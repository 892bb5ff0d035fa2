import type { RefName } from "../../git/hosts.ts";
import type { SourceSummary } from "../settings.ts";
import type { SourceState } from "../store/history.ts";
import type { SourceRow, Task } from "../store/tables.ts";
import { describeSchedule } from "../tasks/schedule.ts";
import type { SourceView, TaskView } from "./schemas.ts";

const iso = (time: number | null) => (time === null ? null : new Date(time).toISOString());
const parsed = (json: string | null) => JSON.parse(json ?? "null");

export function taskView(task: Task): TaskView {
  const running = task.status === "running";
  const endedAt = running ? Date.now() : task.finished_at;
  return {
    task_id: task.id,
    source: task.source,
    status: task.status,
    trigger: task.trigger,
    dry_run: Boolean(task.dry_run),
    full: Boolean(task.full),
    attempts: task.attempts,
    created_at: new Date(task.created_at).toISOString(),
    started_at: iso(task.started_at),
    finished_at: iso(task.finished_at),
    retry_at: iso(task.retry_at),
    duration_ms: task.started_at && endedAt ? Math.max(0, endedAt - task.started_at) : null,
    progress: parsed(task.progress),
    commit: task.commit,
    counts: parsed(task.counts),
    error: parsed(task.error),
  };
}

export const refOf = ({ ref }: Pick<SourceRow, "ref">): RefName | undefined => parsed(ref) ?? undefined;

function stateOf({ error, commit, behind_since }: SourceRow): SourceView["state"] {
  if (error) return "failing";
  if (!commit) return "new";
  return behind_since ? "behind" : "fresh";
}

export function sourceView(
  summary: SourceSummary,
  { row, unfinished }: SourceState,
  recent: Task[],
): SourceView {
  return {
    name: row.name,
    repo: summary.repo,
    dataset: summary.dataset,
    schedule: describeSchedule(summary.schedule),
    webhook: summary.webhook,
    state: stateOf(row),
    ref: refOf(row)?.name ?? null,
    commit: row.commit,
    remote_commit: row.remote_commit,
    behind_since: iso(row.behind_since),
    last_success_at: iso(row.last_success_at),
    last_run_at: iso(row.last_run_at),
    last_error: parsed(row.error),
    next_run_at: iso(row.next_run_at),
    active: unfinished.map(taskView),
    recent: recent.filter(({ id }) => !unfinished.some((task) => task.id === id)).map(taskView),
  };
}
