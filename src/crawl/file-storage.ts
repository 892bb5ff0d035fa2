import { join } from "node:path";
import { readIfPresent, remove, writeWhole } from "../common/files.ts";
import type { Storage } from "./contract.ts";

/** Keeps cursors on disk, one file for each key. */
export function fileStorage(home: string): Storage {
  const pathOf = (key: string) => join(home, "cursors", key.replace(":", "."));
  return {
    get: async (key) => (await readIfPresent(pathOf(key)))?.toString(),
    set: (key, value) => writeWhole(pathOf(key), value),
    delete: (key) => remove(pathOf(key)),
  };
}
