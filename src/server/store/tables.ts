import type { Generated, Kysely, Selectable } from "kysely";
import type { Status, Trigger } from "../api/schemas.ts";

// Only types that SQLite and Postgres share: times are milliseconds, flags are 0 or 1, objects are JSON.

interface SourceTable {
  name: string;
  /** Changes when the source's settings do. */
  fingerprint: string;
  next_run_at: number | null;
  /** The sidecar that took its latest task. */
  worker: string | null;
  /** Until then, that sidecar has the source to itself. */
  lease_until: number | null;
  ref: string | null;
  commit: string | null;
  remote_commit: string | null;
  behind_since: number | null;
  compared_at: number | null;
  last_run_at: number | null;
  last_success_at: number | null;
  error: string | null;
}

interface TaskTable {
  position: Generated<number>;
  id: string;
  source: string;
  status: Status;
  trigger: Trigger;
  dry_run: number;
  full: number;
  attempts: Generated<number>;
  /** Attempts that ended in a passing fault. */
  faults: Generated<number>;
  /** Attempts whose sidecar died. */
  deaths: Generated<number>;
  created_at: number;
  /** When the first push that it answers arrived. */
  pushed_at: number | null;
  started_at: number | null;
  finished_at: number | null;
  retry_at: number | null;
  progress: string | null;
  commit: string | null;
  counts: string | null;
  error: string | null;
}

interface ReportTable {
  task_id: string;
  /** Gzipped, since every run lists the same skipped files again. */
  files: Uint8Array;
}

export interface Tables {
  sources: SourceTable;
  tasks: TaskTable;
  reports: ReportTable;
}

export type Database = Kysely<Tables>;
export type SourceRow = Selectable<SourceTable>;
export type Task = Selectable<TaskTable>;
