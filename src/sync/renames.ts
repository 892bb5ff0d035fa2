import { baseName } from "../content/paths.ts";
import { blobOf } from "./fingerprint.ts";
import type { Owned } from "./owned.ts";

interface Newcomer {
  path: string;
  blob: string;
}

const folderOf = (path: string) => path.slice(0, path.lastIndexOf("/") + 1);

/**
 * The document that each new path takes over. Comparing contents would mean fetching old ones, so a file
 * that was edited as it moved is recognised only if its case changed or its folder moved along.
 */
export function findRenames(newcomers: Newcomer[], orphans: Owned[]): Map<string, Owned> {
  const renames = new Map<string, Owned>();
  const free = new Set(orphans);

  function pairBy(before: (orphan: Owned) => string, after: (file: Newcomer) => string): void {
    if (free.size === 0) return;
    const waiting = new Map<string, Owned[]>();
    for (const orphan of free) {
      const key = before(orphan);
      if (!waiting.get(key)?.push(orphan)) waiting.set(key, [orphan]);
    }
    for (const file of newcomers) {
      const orphan = renames.has(file.path) ? undefined : waiting.get(after(file))?.pop();
      if (!orphan) continue;
      renames.set(file.path, orphan);
      free.delete(orphan);
    }
  }

  // Of several files with one content, those that kept their name belong together.
  pairBy(
    ({ fingerprint, path }) => `${blobOf(fingerprint)}/${baseName(path)}`,
    ({ blob, path }) => `${blob}/${baseName(path)}`,
  );
  pairBy(
    ({ fingerprint }) => blobOf(fingerprint),
    ({ blob }) => blob,
  );
  pairBy(
    ({ path }) => path.toLowerCase(),
    ({ path }) => path.toLowerCase(),
  );
  const moved = new Map([...renames].map(([path, orphan]) => [folderOf(orphan.path), folderOf(path)]));
  pairBy(
    ({ path }) => (moved.get(folderOf(path)) ?? folderOf(path)) + baseName(path),
    ({ path }) => path,
  );
  return renames;
}
