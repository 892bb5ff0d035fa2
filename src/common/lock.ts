import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import lockfile from "proper-lockfile";
import { codeOf } from "./errors.ts";
import { cannotWrite, makeFolder, remove } from "./files.ts";
import { holderIsDead, signLock, unsignLock } from "./lock-holder.ts";

/** A holder renews its lock every second, so one this old was left by a killed process. */
const STALE_MS = 10_000;

interface LockOptions {
  signal?: AbortSignal;
  onWait?: () => void;
  /** Takes a killed process's lock at once. Not for work whose children may outlive it. */
  reclaim?: boolean;
}

/**
 * Takes turns at `path` with every process on the machine.
 * The signal given to `work` aborts if the turn is lost, as when the machine slept through it.
 */
export async function withLock<T>(
  path: string,
  { signal, onWait, reclaim }: LockOptions,
  work: (lost: AbortSignal) => Promise<T>,
): Promise<T> {
  await makeFolder(dirname(path));
  const lost = new AbortController();
  if (reclaim && (await holderIsDead(path))) await unsignLock(path).then(() => remove(`${path}.lock`));
  let release = await tryLock(path, lost);
  if (!release) onWait?.();
  while (!release) {
    await sleep(25 + Math.random() * 50, undefined, { signal });
    release = await tryLock(path, lost);
  }
  try {
    if (reclaim) await signLock(path);
    return await work(lost.signal);
  } finally {
    if (!lost.signal.aborted) await unsignLock(path).finally(release);
  }
}

async function tryLock(path: string, lost: AbortController) {
  try {
    return await lockfile.lock(path, {
      realpath: false,
      stale: STALE_MS,
      update: 1000,
      onCompromised: () => lost.abort(new Error(`Another run took over ${path}. Run again.`)),
    });
  } catch (error) {
    if (codeOf(error) === "ELOCKED") return undefined;
    throw cannotWrite(path, error);
  }
}
