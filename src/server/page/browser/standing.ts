// How a source or a run stands: a word for it, and a tone that decides its colour and its mark.
import type { SourceView, Status, TaskView } from "../../api/schemas.ts";

export type Tone = "good" | "bad" | "warn" | "busy" | "quiet";

export interface Standing {
  label: string;
  tone: Tone;
}

/** What needs a look comes first. */
export const STATES: Record<SourceView["state"], Standing> = {
  failing: { label: "Failing", tone: "bad" },
  behind: { label: "Behind", tone: "warn" },
  new: { label: "Never synced", tone: "quiet" },
  fresh: { label: "Up to date", tone: "good" },
};

const STATUSES: Record<Status, Standing> = {
  queued: { label: "Queued", tone: "busy" },
  running: { label: "Running", tone: "busy" },
  retrying: { label: "Retrying", tone: "warn" },
  paused: { label: "Paused", tone: "quiet" },
  completed: { label: "Completed", tone: "good" },
  failed: { label: "Failed", tone: "bad" },
  cancelled: { label: "Cancelled", tone: "quiet" },
};

export function standingOf(task: TaskView): Standing {
  return task.counts?.failed ? { label: "Some files failed", tone: "warn" } : STATUSES[task.status];
}

export const isFinished = (task: TaskView) => ["completed", "failed", "cancelled"].includes(task.status);

/** The one that is running, or else the next in line. */
export function currentTask({ active }: SourceView): TaskView | undefined {
  return active.find(({ status }) => status === "running") ?? active[0];
}
