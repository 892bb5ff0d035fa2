import { setTimeout as sleep } from "node:timers/promises";
import { DifyGitError } from "../../common/errors.ts";
import type { Store } from "../store/store.ts";
import type { Task } from "../store/tables.ts";
import { type Findings, LEASE_MS, renew } from "./claim.ts";

const RENEW_EVERY_MS = 500;
/** Leaves a run the time to stop before another sidecar may start. */
const GIVE_UP_AFTER_MS = LEASE_MS - 2000;

/**
 * Renews a task's lease until the returned function is called. Aborts `run` when the task is no longer
 * wanted, or when the store has been out of reach for so long that another sidecar may take over.
 */
export function keepLease(store: Store, task: Task, findings: Findings, run: AbortController) {
  const released = new AbortController();
  const lost = new DifyGitError("NetworkError", "The sidecar lost touch with its database during the run.");
  const giveUp = store.shared ? setTimeout(() => run.abort(lost), GIVE_UP_AFTER_MS) : undefined;

  async function keep(): Promise<void> {
    while (await sleep(RENEW_EVERY_MS, true, { signal: released.signal }).catch(() => false)) {
      const wanted = await renew(store, task, findings).catch(() => undefined);
      if (wanted) giveUp?.refresh();
      if (wanted === false) run.abort();
    }
    clearTimeout(giveUp);
  }

  const kept = keep();
  return (): Promise<void> => {
    released.abort();
    return kept;
  };
}
