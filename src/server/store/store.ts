import type { Database, SourceRow, Task } from "./tables.ts";

/** The record of sources and tasks. Whatever a queue holds can be rebuilt from it. */
export interface Store {
  db: Database;
  /** Whether other sidecars may be using it too. */
  shared: boolean;
  /** This sidecar's name in the record. */
  worker: string;
}

/** One source's rows, inside a transaction that no one else can change them during. */
export interface Turn {
  db: Database;
  source: SourceRow;
  /** Oldest first. */
  unfinished: Task[];
  now: number;
}

/** Every change to a source or its tasks goes through here, so sidecars never race. */
export function inTurn<T>(store: Store, name: string, work: (turn: Turn) => Promise<T>): Promise<T> {
  return store.db.transaction().execute(async (db) => {
    const row = db.selectFrom("sources").selectAll().where("name", "=", name);
    // SQLite has one connection, which the transaction holds.
    const source = await (store.shared ? row.forUpdate() : row).executeTakeFirstOrThrow();
    const tasks = await unfinishedTasks(db).where("source", "=", name).execute();
    return work({ db, source, unfinished: tasks.sort(oldestFirst), now: Date.now() });
  });
}

/** Unordered: asked for an order, SQLite would walk a source's whole history instead of the index. */
export function unfinishedTasks(db: Database) {
  return db.selectFrom("tasks").selectAll("tasks").where("finished_at", "is", null);
}

export const oldestFirst = (one: Task, other: Task) => one.position - other.position;

export async function updateSource({ db, source }: Turn, changes: Partial<SourceRow>): Promise<void> {
  await db.updateTable("sources").set(changes).where("name", "=", source.name).execute();
}

export function updateTask({ db }: Turn, { id }: Task, changes: Partial<Task>): Promise<Task> {
  return db.updateTable("tasks").set(changes).where("id", "=", id).returningAll().executeTakeFirstOrThrow();
}

export async function deleteTask({ db }: Turn, { id }: Task): Promise<void> {
  await db.deleteFrom("tasks").where("id", "=", id).execute();
}
