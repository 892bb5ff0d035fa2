import { join } from "node:path";
import { Kysely, type SqliteDatabase, SqliteDialect, type SqliteStatement } from "kysely";
import Sqlite from "libsql";
import { codeOf, DifyGitError, isKind, messageOf } from "../../common/errors.ts";
import { makeFolder } from "../../common/files.ts";
import { migrate } from "./migrations.ts";
import type { Store } from "./store.ts";
import type { Tables } from "./tables.ts";

// The exclusive lock keeps a second sidecar out, and the system lifts it the moment that its holder dies.
const SETUP = `
  pragma busy_timeout = 1000;
  pragma locking_mode = exclusive;
  pragma journal_mode = wal;
  pragma synchronous = normal;
  pragma foreign_keys = on;
  begin exclusive;
  commit;
`;

export async function openSqlite(home: string): Promise<Store> {
  await makeFolder(home);
  const path = join(home, "sidecar.db");
  try {
    const database = new Sqlite(path);
    database.exec(SETUP);
    const db = new Kysely<Tables>({ dialect: new SqliteDialect({ database: reusingStatements(database) }) });
    await migrate(db, "sqlite");
    // With the lock in hand, we know that whoever held a lease is dead.
    await db.updateTable("sources").set({ lease_until: null }).execute();
    return { db, shared: false, worker: "local" };
  } catch (error) {
    throw isKind(error, "StorageFailed") ? error : new DifyGitError("StorageFailed", explain(path, error));
  }
}

/** Kysely prepares each query anew, which costs more than running it. We have only a few dozen. */
function reusingStatements(database: Sqlite.Database): SqliteDatabase {
  const statements = new Map<string, SqliteStatement>();
  return {
    prepare(sql) {
      const statement = statements.get(sql) ?? database.prepare(sql);
      statements.set(sql, statement);
      return statement;
    },
    // libsql does not really close while a statement lives, which would leave changes in the log file.
    close() {
      database.exec("pragma wal_checkpoint(truncate)");
      database.close();
    },
  };
}

function explain(path: string, error: unknown): string {
  return codeOf(error) === "SQLITE_BUSY"
    ? `Another sidecar is using ${path}. Give each its own DIFY_GIT_HOME, and set DIFY_GIT_DATABASE_URL if they are to share work.`
    : `Cannot open ${path}: ${messageOf(error)}. If it is damaged, delete it: it holds only tasks and their history.`;
}
