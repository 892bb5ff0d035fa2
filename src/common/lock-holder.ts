// A note beside a lock says which process holds it, so that a killed one's lock need not be waited out.
import { readlinkSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { hostname } from "node:os";
import { codeOf } from "./errors.ts";
import { readIfPresent, remove } from "./files.ts";

const noteOf = (path: string) => `${path}.holder`;

/** Where a process id means something. Containers may share a folder and a host name, but not this. */
function realm(): string {
  try {
    return `${hostname()} ${readlinkSync("/proc/self/ns/pid")}`;
  } catch {
    return hostname();
  }
}

/** Without the note, the lock merely takes longer to expire. */
export function signLock(path: string): Promise<void> {
  return writeFile(noteOf(path), `${process.pid}\n${realm()}`).catch(() => {});
}

export const unsignLock = (path: string) => remove(noteOf(path));

export async function holderIsDead(path: string): Promise<boolean> {
  const [pid, where] = (await readIfPresent(noteOf(path)))?.toString().split("\n") ?? [];
  if (where !== realm()) return false;
  try {
    return !process.kill(Number(pid), 0);
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}
