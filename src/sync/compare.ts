import type { SourceFile } from "../source/list.ts";
import { documentName } from "./names.ts";
import { isHeld, type Owned } from "./owned.ts";

/** A selected file, and what the knowledge base has for it. */
export interface Pair {
  file: SourceFile;
  /** The one to keep comes first. */
  documents: Owned[];
  /** Whether that one needs no sending. */
  current: boolean;
}

export interface Comparison {
  pairs: Pair[];
  /** Documents without a file. */
  orphans: Owned[];
}

/** Lays git's listing beside the knowledge base's. */
export function compare(
  source: string,
  files: SourceFile[],
  documents: Owned[],
  hasTextOf: (document: Owned, file: SourceFile) => boolean,
): Comparison {
  const pairs = files.map((file): Pair => ({ file, documents: [], current: false }));
  const byPath = new Map<string, Pair>();
  for (const pair of pairs) byPath.set(pair.file.path, pair);
  const anyOdd = documents.some(({ oddName }) => oddName !== undefined);
  const byName = new Map(anyOdd ? pairs.map((pair) => [documentName(source, pair.file.path), pair]) : []);
  const orphans: Owned[] = [];
  for (const document of documents) {
    // The name counts before the path, since sending a file overwrites whichever document has its name.
    const named = document.oddName === undefined ? byPath.get(document.path) : byName.get(document.oddName);
    if (!named && document.namesake) continue;
    const pair = named ?? byPath.get(document.path);
    if (!pair) {
      orphans.push(document);
      continue;
    }
    const current =
      (named !== undefined || document.piped === true) &&
      document.path === pair.file.path &&
      (document.status === "available" || document.status === "pending") &&
      hasTextOf(document, pair.file);
    const best = pair.documents[0];
    if (!best || merit(document, current) >= merit(best, pair.current)) {
      pair.documents = best ? [document, ...pair.documents] : [document];
      pair.current = current;
    } else {
      pair.documents.push(document);
    }
  }
  return { pairs, orphans };
}

/** Among equals the oldest stays, which is listed last. */
function merit(document: Owned, current: boolean): number {
  if (isHeld(document)) return 0;
  return 1 + Number(document.status === "available") + 2 * Number(current);
}

/** Whether the plan depends on the file's content. */
export function needsReading({ current, documents: [best] }: Pair): boolean {
  return !current && !(best && isHeld(best));
}
