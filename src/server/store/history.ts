import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import type { FileView, TaskQuery } from "../api/schemas.ts";
import { oldestFirst, unfinishedTasks } from "./store.ts";
import type { Database, SourceRow, Task } from "./tables.ts";

export function findTask(db: Database, id: string): Promise<Task | undefined> {
  return db.selectFrom("tasks").selectAll().where("id", "=", id).executeTakeFirst();
}

export async function listTasks(db: Database, { page, limit, ...filters }: TaskQuery) {
  const matching = db.selectFrom("tasks").where((where) => where.and(filters));
  const tasks = await matching
    .selectAll()
    .orderBy("position", "desc")
    .limit(limit)
    .offset((page - 1) * limit)
    .execute();
  const { total } = await matching
    .select(({ fn }) => fn.countAll<number>().as("total"))
    .executeTakeFirstOrThrow();
  return { tasks, total };
}

/** Newest first. */
export function finishedTasks(db: Database, source: string, limit: number): Promise<Task[]> {
  return db
    .selectFrom("tasks")
    .selectAll()
    .where("source", "=", source)
    .where("finished_at", "is not", null)
    .orderBy("position", "desc")
    .limit(limit)
    .execute();
}

export async function forgetTasksBefore(db: Database, time: number): Promise<void> {
  await db.deleteFrom("tasks").where("finished_at", "<", time).execute();
}

export const packFiles = (files: FileView[]): Promise<Uint8Array> => promisify(gzip)(JSON.stringify(files));

export async function filesOf(db: Database, { id }: Task): Promise<FileView[]> {
  const report = await db.selectFrom("reports").select("files").where("task_id", "=", id).executeTakeFirst();
  return report ? JSON.parse((await promisify(gunzip)(report.files)).toString()) : [];
}

export interface SourceState {
  row: SourceRow;
  /** Oldest first. */
  unfinished: Task[];
}

/** In the order of `names`. */
export async function sourceStates(db: Database, names: string[]): Promise<SourceState[]> {
  // Tasks first: a source is then never shown idle with the state that it had before its last task.
  const tasks = (await unfinishedTasks(db).execute()).sort(oldestFirst);
  const rows = new Map((await db.selectFrom("sources").selectAll().execute()).map((row) => [row.name, row]));
  return names.flatMap((name) => {
    const row = rows.get(name);
    return row ? { row, unfinished: tasks.filter((task) => task.source === name) } : [];
  });
}
