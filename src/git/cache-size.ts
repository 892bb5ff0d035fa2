import { existsSync } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { readIfPresent, remove, writeWhole } from "../common/files.ts";
import { LIMITS } from "../common/limits.ts";

/** Every fetch adds a pack. Starting again from one commit is cheaper than repacking them. */
const MOST_PACKS = 100;
const UNUSED_FOR_MS = 30 * 24 * 3600 * 1000;

export async function isFragmented(cache: string): Promise<boolean> {
  const files = await readdir(join(cache, "objects", "pack")).catch(() => []);
  return files.filter((name) => name.endsWith(".pack")).length > MOST_PACKS;
}

/** Records the size of the cache that just grew, then drops the stalest caches until all fit. */
export async function trimCaches(grown: string, allowedBytes: number = LIMITS.cacheBytes): Promise<void> {
  if (allowedBytes > 0 && existsSync(grown)) {
    // On a full disk the size goes unrecorded, and is measured when it is needed.
    await writeWhole(join(grown, "size"), String(await measure(grown))).catch(() => {});
  }
  const folder = dirname(grown);
  const names = (await readdir(folder).catch(() => [])).filter((name) => name.endsWith(".git"));
  const caches = await Promise.all(names.map((name) => describe(join(folder, name))));
  let total = 0;
  for (const { path, bytes, grewAt } of caches.sort((a, b) => b.grewAt - a.grewAt)) {
    const keep = total + bytes < allowedBytes && Date.now() - grewAt < UNUSED_FOR_MS;
    if (keep || existsSync(`${path}.lock`)) total += bytes;
    else await remove(path).catch(() => {});
  }
}

async function describe(path: string) {
  const recorded = Number((await readIfPresent(join(path, "size")))?.toString());
  const grewAt = (await stat(path).catch(() => undefined))?.mtimeMs ?? 0;
  return { path, grewAt, bytes: recorded || (await measure(path)) };
}

async function measure(cache: string): Promise<number> {
  const objects = join(cache, "objects");
  const names = await readdir(objects, { recursive: true }).catch(() => []);
  const sizes = await Promise.all(
    names.map((name) =>
      stat(join(objects, name)).then(
        ({ size }) => size,
        () => 0,
      ),
    ),
  );
  return sizes.reduce((sum, size) => sum + size, 0);
}
