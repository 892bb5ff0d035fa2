import { count } from "../common/words.ts";
import { unsettled } from "./fingerprint.ts";
import type { Job } from "./ledger.ts";
import type { Owned } from "./owned.ts";
import { refreshStatuses } from "./statuses.ts";

const DEFAULT_TIMEOUT_SECONDS = 600;
const LONGEST_PAUSE_MS = 2000;

/** Waits until Dify has indexed these documents, for as long as it keeps finishing some. */
export async function waitForIndexing({ run, place, dataset, label, ledger }: Job, documents: Owned[]) {
  const seconds = run.source.indexTimeout ?? DEFAULT_TIMEOUT_SECONDS;
  const total = dataset.totals.documents + documents.length;
  let pending = documents;
  let lastProgress = performance.now();
  for (let pause = 100; pending.length > 0; pause = Math.min(pause * 1.5, LONGEST_PAUSE_MS)) {
    const asked = performance.now();
    await refreshStatuses(place, pending, total);
    const now = performance.now();
    const left = pending.filter(({ status }) => status === "pending");
    if (left.length < pending.length) lastProgress = now;
    pending = left;
    run.progress("indexing", documents.length - pending.length, documents.length);
    if (pending.length === 0 || now - lastProgress >= seconds * 1000) break;
    // Asking takes Dify's time too, which it needs for indexing.
    await run.dify.pause(Math.max(pause, 2 * (now - asked)));
  }

  const stuck = `Dify did not index it: no progress for ${count(seconds, "second")}. Check Dify's worker`;
  const failed = documents.filter(({ status }) => status === "pending" || status === "failed");
  for (const document of failed) {
    ledger.failures.set(document.path, document.error ? `Dify could not index it: ${document.error}` : stuck);
    // A queued document looks like one that will be done soon, unless its label says otherwise.
    document.fingerprint = unsettled(document.fingerprint);
  }
  await label(failed);
}
