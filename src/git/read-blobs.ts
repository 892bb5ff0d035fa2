import { blobSizes, streamBlobs } from "./blobs.ts";
import { summarise } from "./failures.ts";
import { GitExit } from "./run.ts";
import type { Store } from "./store.ts";

export interface BlobRequest {
  blob: string;
  maxBytes: number;
}

export type BlobResult = { bytes: Buffer } | { oversize: number } | { error: string };

/**
 * One result for each request, in order: one fetch, one look at the sizes, one reader.
 * At the first blob that cannot be read the store is repaired. After that, such a blob fails alone.
 */
export async function* readBlobs(store: Store, requests: BlobRequest[]): AsyncGenerator<BlobResult, void> {
  let done = 0;
  let repaired = false;
  let sizes = await fetchSizes(store, requests);
  while (done < requests.length) {
    const fits = (index: number) =>
      (sizes[index] ?? Number.POSITIVE_INFINITY) <= (requests[index]?.maxBytes ?? 0);
    const wanted = requests.filter((_, index) => index >= done && fits(index)).map(({ blob }) => blob);
    const contents = streamBlobs(wanted, store.call);
    try {
      for (; done < requests.length; done++) {
        const size = sizes[done];
        if (size === undefined && !repaired) throw new GitExit(0, MISSING);
        if (size === undefined) yield { error: MISSING };
        else yield fits(done) ? { bytes: (await contents.next()).value as Buffer } : { oversize: size };
      }
    } catch (error) {
      if (!(error instanceof GitExit)) throw error;
      const cured = !repaired && (await store.repair());
      repaired = true;
      if (cured) {
        sizes = await fetchSizes(store, requests);
      } else {
        yield { error: summarise(error.message) };
        done++;
      }
    } finally {
      await contents.return();
    }
  }
}

const MISSING = "its content is missing from the repository";

async function fetchSizes(store: Store, requests: BlobRequest[]): Promise<(number | undefined)[]> {
  if (requests.length === 0) return [];
  const blobs = requests.map(({ blob }) => blob);
  await store.fetchBlobs(blobs);
  return sizesDespiteDamage(blobs, store);
}

/** Some damage ends git instead of being reported, so halve the list until it is cornered. */
async function sizesDespiteDamage(blobs: string[], store: Store): Promise<(number | undefined)[]> {
  try {
    return await blobSizes(blobs, store.call);
  } catch (error) {
    if (!(error instanceof GitExit)) throw error;
    if (blobs.length === 1 || /not a git repository/.test(error.message)) return blobs.map(() => undefined);
    const half = blobs.length >> 1;
    const first = await sizesDespiteDamage(blobs.slice(0, half), store);
    return first.concat(await sizesDespiteDamage(blobs.slice(half), store));
  }
}
