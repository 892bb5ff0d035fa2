import { randomUUID } from "node:crypto";
import { Refusal } from "../api/errors.ts";
import type { Status, Trigger } from "../api/schemas.ts";
import { inTurn, type Store, type Turn, updateSource, updateTask } from "../store/store.ts";
import type { Task } from "../store/tables.ts";

export interface Request {
  trigger: Trigger;
  dryRun?: boolean;
  full?: boolean;
}

/** A task that several triggers share is credited to the most deliberate of them. */
const WEIGHT: Record<Trigger, number> = { schedule: 0, webhook: 1, api: 2, retry: 2 };

/** Adds a task, unless one that would do the same has yet to start. */
export async function addTask(turn: Turn, { trigger, dryRun, full }: Request): Promise<Task> {
  const { db, source, unfinished, now } = turn;
  const kind = { dry_run: dryRun ? 1 : 0, full: full ? 1 : 0 };
  const pushed_at = trigger === "webhook" ? now : null;
  if (pushed_at && !source.behind_since) await updateSource(turn, { behind_since: now });
  const twin = unfinished.find(
    (task) =>
      ["queued", "retrying"].includes(task.status) &&
      task.dry_run === kind.dry_run &&
      task.full === kind.full,
  );
  if (!twin) {
    return db
      .insertInto("tasks")
      .values({
        id: randomUUID(),
        source: source.name,
        status: "queued",
        trigger,
        ...kind,
        created_at: now,
        pushed_at,
      })
      .returningAll()
      .executeTakeFirstOrThrow();
  }
  // A poll respects the backoff. A person or a push has reason to think that the fault has passed.
  if (trigger === "schedule") return twin;
  return updateTask(turn, twin, {
    status: "queued",
    retry_at: null,
    trigger: WEIGHT[trigger] > WEIGHT[twin.trigger] ? trigger : twin.trigger,
    pushed_at: twin.pushed_at ?? pushed_at,
  });
}

const MOVES = {
  pause: { from: ["queued", "running", "retrying", "paused"], to: "paused" },
  resume: { from: ["paused"], to: "queued" },
  cancel: { from: ["queued", "running", "retrying", "paused"], to: "cancelled" },
} satisfies Record<string, { from: Status[]; to: Status }>;

export type Move = keyof typeof MOVES;

/** Changes the record only. A sidecar that is running the task sees that, and stops. */
export function moveTask(store: Store, { id, source }: Task, move: Move): Promise<Task> {
  const { from, to } = MOVES[move];
  return inTurn(store, source, (turn) => {
    const task = turn.unfinished.find((candidate) => candidate.id === id);
    if (!task || !from.some((status) => status === task.status)) {
      throw new Refusal("invalid_state", `Cannot ${move} a task that is ${task?.status ?? "finished"}.`);
    }
    const finished_at = to === "cancelled" ? turn.now : null;
    return updateTask(turn, task, { status: to, finished_at, retry_at: null, progress: null, error: null });
  });
}
