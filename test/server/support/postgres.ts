import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import pg from "pg";
import { afterAll, beforeAll, vi } from "vitest";

export const PASSWORD = "postgres-password-1";

/** Debian keeps the server's programs off the PATH. */
const DEBIAN = "/usr/lib/postgresql";
const debianFolders = existsSync(DEBIAN)
  ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, "bin"))
  : [];
const programs = [...debianFolders, ...process.env.PATH.split(delimiter)].find((folder) =>
  ["initdb", "postgres", "pg_dump"].every((name) => existsSync(join(folder, name))),
);

export const hasPostgres = Boolean(programs);
if (!hasPostgres)
  process.stderr.write("PostgreSQL is not installed, so the sidecar's Postgres tests are skipped.\n");

/** Postgres refuses to run as root. */
function owner() {
  const id = (flag) => Number(execFileSync("id", [flag, "nobody"]));
  return process.getuid() === 0 ? { uid: id("-u"), gid: id("-g") } : {};
}

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

/** A cluster of its own, on loopback, for the suite that calls this. */
export function usePostgres() {
  let folder;
  let port;
  let server;
  let databases = 0;
  const urlOf = (database) => `postgres://test:${PASSWORD}@127.0.0.1:${port}/${database}`;

  async function query(url, text) {
    const client = new pg.Client(url);
    await client.connect();
    await client.query(text).finally(() => client.end());
  }

  async function start() {
    const settings = ["-D", "data", "-h", "127.0.0.1", "-p", `${port}`, "-k", "", "-F"];
    server = spawn(join(programs, "postgres"), settings, { ...owner(), cwd: folder, stdio: "ignore" });
    await vi.waitFor(() => query(urlOf("postgres"), "select"), 30_000);
  }

  async function stop() {
    if (server?.kill("SIGINT")) await once(server, "exit");
  }

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "dify-git-postgres-"));
    const user = owner();
    if (user.uid) chownSync(folder, user.uid, user.gid);
    writeFileSync(join(folder, "password"), PASSWORD, { mode: 0o644 });
    const settings = [
      "-D",
      "data",
      "-U",
      "test",
      "-A",
      "password",
      "--pwfile=password",
      "-E",
      "UTF8",
      "--no-locale",
    ];
    execFileSync(join(programs, "initdb"), [...settings, "--no-sync"], { ...user, cwd: folder });
    port = await freePort();
    await start();
  });

  afterAll(async () => {
    await stop();
    rmSync(folder, { recursive: true, force: true });
  });

  async function newDatabase() {
    const name = `test_${++databases}`;
    await query(urlOf("postgres"), `create database ${name}`);
    return urlOf(name);
  }

  const dump = (url) => execFileSync(join(programs, "pg_dump"), [url]).toString();

  return { newDatabase, query, dump, start, stop };
}
