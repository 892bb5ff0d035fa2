import { type Kysely, type Migration, Migrator } from "kysely";
import { DifyGitError, messageOf } from "../../common/errors.ts";
import type { Database } from "./tables.ts";

type Dialect = "sqlite" | "postgres";

// A migration that has been released is never edited. On SQLite it runs outside a transaction,
// so each step must bear being repeated after a crash.
const migrationsFor = (dialect: Dialect): Record<string, Migration> => ({
  "001-sources-and-tasks": { up: (db) => createTables(db, dialect) },
});

async function createTables({ schema }: Kysely<unknown>, dialect: Dialect): Promise<void> {
  await schema
    .createTable("sources")
    .ifNotExists()
    .addColumn("name", "text", (column) => column.primaryKey())
    .addColumn("fingerprint", "text", (column) => column.notNull())
    .addColumn("next_run_at", "bigint")
    .addColumn("worker", "text")
    .addColumn("lease_until", "bigint")
    .addColumn("ref", "text")
    .addColumn("commit", "text")
    .addColumn("remote_commit", "text")
    .addColumn("behind_since", "bigint")
    .addColumn("compared_at", "bigint")
    .addColumn("last_run_at", "bigint")
    .addColumn("last_success_at", "bigint")
    .addColumn("error", "text")
    .execute();
  await schema
    .createTable("tasks")
    .ifNotExists()
    .addColumn("position", dialect === "sqlite" ? "integer" : "bigserial", (column) => column.primaryKey())
    .addColumn("id", "text", (column) => column.notNull().unique())
    .addColumn("source", "text", (column) => column.notNull())
    .addColumn("status", "text", (column) => column.notNull())
    .addColumn("trigger", "text", (column) => column.notNull())
    .addColumn("dry_run", "integer", (column) => column.notNull())
    .addColumn("full", "integer", (column) => column.notNull())
    .addColumn("attempts", "integer", (column) => column.notNull().defaultTo(0))
    .addColumn("faults", "integer", (column) => column.notNull().defaultTo(0))
    .addColumn("deaths", "integer", (column) => column.notNull().defaultTo(0))
    .addColumn("created_at", "bigint", (column) => column.notNull())
    .addColumn("pushed_at", "bigint")
    .addColumn("started_at", "bigint")
    .addColumn("finished_at", "bigint")
    .addColumn("retry_at", "bigint")
    .addColumn("progress", "text")
    .addColumn("commit", "text")
    .addColumn("counts", "text")
    .addColumn("error", "text")
    .execute();
  await schema
    .createTable("reports")
    .ifNotExists()
    .addColumn("task_id", "text", (column) => column.primaryKey().references("tasks.id").onDelete("cascade"))
    .addColumn("files", dialect === "sqlite" ? "blob" : "bytea", (column) => column.notNull())
    .execute();
  const index = (name: string) => schema.createIndex(name).ifNotExists().on("tasks");
  await index("tasks_by_source").columns(["source", "position"]).execute();
  await index("tasks_by_finish").columns(["finished_at", "source"]).execute();
}

export async function migrate(db: Database, dialect: Dialect, migrationTableSchema?: string): Promise<void> {
  const provider = { getMigrations: async () => migrationsFor(dialect) };
  const { error } = await new Migrator({ db, provider, migrationTableSchema }).migrateToLatest();
  if (!error) return;
  if (!/previously executed migration .* is missing/.test(messageOf(error))) throw error;
  throw new DifyGitError(
    "StorageFailed",
    "A newer dify-git has upgraded this database. Upgrade this one too.",
  );
}
