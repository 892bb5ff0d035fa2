import type { Head, Progress } from "../../sync/settings.ts";
import {
  inTurn,
  oldestFirst,
  type Store,
  type Turn,
  unfinishedTasks,
  updateSource,
  updateTask,
} from "../store/store.ts";
import type { SourceRow, Task } from "../store/tables.ts";

/** A sidecar that has not renewed its lease for this long is taken for dead. */
export const LEASE_MS = 10_000;

/** An hour short of a day, so that a daily run never just misses it. */
const COMPARE_AFTER_MS = 23 * 3_600_000;

export interface Claim {
  task: Task;
  /** Whether local state is too old to trust, so that the knowledge base must be listed. */
  compare: boolean;
}

/** Which of one source's unfinished tasks may start, given that no one holds its lease. */
function startable(tasks: Task[], now: number): Task | undefined {
  // A pause would mean nothing if the next poll did the same work.
  const held = tasks.some((task) => task.status === "paused" && !task.dry_run);
  return tasks.find(({ status, trigger, retry_at }) => {
    if (status === "paused" || (retry_at ?? 0) > now) return false;
    return !held || status === "running" || trigger === "api" || trigger === "retry";
  });
}

/** The sources that have a task to start, the longest waiting first. */
export async function sourcesWithWork({ db }: Store): Promise<string[]> {
  const now = Date.now();
  const tasks = await unfinishedTasks(db)
    .innerJoin("sources", "sources.name", "tasks.source")
    .where(({ or, eb }) => or([eb("lease_until", "is", null), eb("lease_until", "<=", now)]))
    .execute();
  const bySource = new Map<string, Task[]>();
  for (const task of tasks.sort(oldestFirst))
    bySource.set(task.source, [...(bySource.get(task.source) ?? []), task]);
  return [...bySource].filter(([, own]) => startable(own, now)).map(([source]) => source);
}

/** Takes the source's lease and starts its next task, if it has one and no one else is at work there. */
export function claim(store: Store, name: string): Promise<Claim | undefined> {
  return inTurn(store, name, async (turn) => {
    const { source, unfinished, now } = turn;
    if ((source.lease_until ?? 0) > now) return undefined;
    const orphan = unfinished.find((task) => task.status === "running");
    const next = orphan ?? startable(unfinished, now);
    if (!next) return undefined;
    // Our cache knows nothing of what another sidecar did to the knowledge base.
    const compared_at = source.worker === store.worker ? source.compared_at : null;
    await updateSource(turn, { worker: store.worker, lease_until: now + LEASE_MS, compared_at });
    const task = await updateTask(turn, next, {
      status: "running",
      attempts: next.attempts + 1,
      deaths: next.deaths + (orphan ? 1 : 0),
      started_at: now,
      retry_at: null,
      progress: null,
      error: null,
    });
    return { task, compare: (compared_at ?? 0) < now - COMPARE_AFTER_MS };
  });
}

/** Whether this attempt is still wanted: not paused, cancelled or taken over. */
export function stillRunning({ unfinished }: Turn, { id, attempts }: Task): boolean {
  return unfinished.some((task) => task.id === id && task.status === "running" && task.attempts === attempts);
}

/** What a run has learnt so far. */
export interface Findings {
  head?: Head;
  progress?: Progress;
}

/** Renews the lease and records the findings. Resolves to whether the run should go on. */
export function renew(store: Store, task: Task, { head, progress }: Findings): Promise<boolean> {
  return inTurn(store, task.source, async (turn) => {
    if (turn.source.worker !== store.worker) return false;
    await updateSource(turn, { lease_until: turn.now + LEASE_MS, ...remoteAt(turn, head) });
    if (!stillRunning(turn, task)) return false;
    await updateTask(turn, task, {
      commit: head?.commit ?? null,
      progress: progress ? JSON.stringify(progress) : null,
    });
    return true;
  });
}

/** What the remote's answer tells about the source. */
export function remoteAt({ source, now }: Turn, head: Head | undefined): Partial<SourceRow> {
  if (!head) return {};
  const behind_since = source.behind_since ?? (head.commit === source.commit ? null : now);
  return { ref: JSON.stringify(head.ref), remote_commit: head.commit, behind_since };
}
