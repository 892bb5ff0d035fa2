import { randomUUID } from "node:crypto";
import { Kysely, PostgresDialect } from "kysely";
import pg from "pg";
import { DifyGitError, isKind, messageOf } from "../../common/errors.ts";
import { rootCause } from "../../common/http.ts";
import { migrate } from "./migrations.ts";
import type { Store } from "./store.ts";
import type { Tables } from "./tables.ts";

/** Our own namespace, so that the database may be one that Dify uses too. */
const SCHEMA = "dify_git";

/** Without these, a server that has gone silent would hang its callers for good. */
export const connectionTo = (url: string) => ({
  connectionString: url,
  application_name: "dify-git",
  max: 5,
  keepAlive: true,
  connectionTimeoutMillis: 10_000,
  query_timeout: 30_000,
  // A sidecar that freezes in its turn must not keep the source's row locked.
  idle_in_transaction_session_timeout: 10_000,
});

export async function openPostgres(url: string): Promise<Store> {
  if (!/^postgres(ql)?:\/\//.test(url)) {
    throw new DifyGitError("InvalidSetting", "DIFY_GIT_DATABASE_URL must start with postgres://.");
  }
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({ ...connectionTo(url), types });
  // A lost connection also fails the query that needs it. Unheard, these events would end the process.
  pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
  const db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) }).withSchema(SCHEMA);
  try {
    await migrate(db, "postgres", SCHEMA);
    return { db, shared: true, worker: randomUUID() };
  } catch (error) {
    await db.destroy();
    throw isKind(error, "StorageFailed") ? error : cannotUse(error);
  }
}

export function cannotUse(error: unknown): DifyGitError {
  const cause = messageOf(rootCause(error));
  return new DifyGitError("StorageFailed", `Cannot use Postgres: ${cause}. Check DIFY_GIT_DATABASE_URL.`);
}
