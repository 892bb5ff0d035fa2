import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { mkdir, mkdtemp, readFile, rename, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { atExit } from "./at-exit.ts";
import { codeOf, DifyGitError, messageOf } from "./errors.ts";

export async function readIfPresent(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "EISDIR"].includes(codeOf(error) ?? "")) return undefined;
    throw error;
  }
}

export async function makeFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true, mode: 0o700 }).catch((error) => {
    throw cannotWrite(path, error);
  });
}

/** A crash leaves the old content or the new, never half of one. */
export async function writeWhole(path: string, content: string | Iterable<string | Buffer>): Promise<void> {
  await makeFolder(dirname(path));
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    await writeFile(draft, content, { mode: 0o600 });
    await rename(draft, path);
  } catch (error) {
    await remove(draft);
    throw cannotWrite(path, error);
  }
}

export function remove(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true, maxRetries: 3 });
}

export function cannotWrite(path: string, error: unknown): DifyGitError {
  const remedy = "set DIFY_GIT_HOME to a writable folder with room";
  return codeOf(error) === "ENOSPC"
    ? new DifyGitError("DiskFull", `The disk is full: ${path}. Free some space, or ${remedy}.`)
    : new DifyGitError("StorageFailed", `Cannot write to ${path}: ${messageOf(error)}. Please ${remedy}.`);
}

/** Lends `work` a private folder that is gone afterwards. */
export async function withScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), "dify-git-")).catch((error) => {
    throw new DifyGitError(
      "StorageFailed",
      `Cannot write to ${tmpdir()}: ${messageOf(error)}. Set TMPDIR to a writable folder with room.`,
    );
  });
  const withdraw = atExit(() => rmSync(folder, { recursive: true, force: true }));
  try {
    return await work(folder);
  } finally {
    await remove(folder);
    withdraw();
  }
}
