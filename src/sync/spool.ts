import { randomUUID } from "node:crypto";
import { closeSync, mkdirSync, openSync, readSync, unlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cannotWrite } from "../common/files.ts";

export interface Slot {
  start: number;
  length: number;
}

/**
 * Holds what is to be sent from when the plan is made until it is carried out, so that memory
 * does not grow with the contents. Its file has no name, so even a kill leaves nothing behind.
 */
export class Spool {
  readonly #folder: string | undefined;
  #descriptor: number | undefined;
  #size = 0;

  /** Without a folder it holds nothing, which is all that a dry run needs. */
  constructor(folder?: string) {
    this.#folder = folder;
  }

  put(content: string | Buffer): Slot {
    const slot = { start: this.#size, length: Buffer.byteLength(content) };
    if (this.#folder === undefined) return slot;
    try {
      this.#descriptor ??= openNameless(this.#folder);
      writeFileSync(this.#descriptor, content);
    } catch (error) {
      throw cannotWrite(this.#folder, error);
    }
    this.#size += slot.length;
    return slot;
  }

  get({ start, length }: Slot): Buffer {
    if (this.#descriptor === undefined) throw new Error("The spool holds nothing.");
    const bytes = Buffer.alloc(length);
    readSync(this.#descriptor, bytes, 0, length, start);
    return bytes;
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
  }
}

function openNameless(folder: string): number {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const path = join(folder, `${randomUUID()}.tmp`);
  const descriptor = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  return descriptor;
}
