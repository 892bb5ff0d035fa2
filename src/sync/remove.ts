import { inParallel } from "../common/parallel.ts";
import { deleteDocument, getDocument } from "../dify/documents.ts";
import { setMetadata } from "../dify/metadata.ts";
import { isLabel } from "./labels.ts";
import type { Job } from "./ledger.ts";
import type { Owned } from "./owned.ts";
import type { Plan, Removal } from "./plan.ts";

/** Deletes what the plan says, and each old document whose file went to a new one. */
export async function removeDocuments(job: Job, plan: Plan): Promise<void> {
  const { run, place, ledger } = job;
  const replaced: Removal[] = plan.sends.flatMap(({ draft, old }) =>
    old ? [{ path: draft.path, document: old }] : [],
  );
  const removals: (Removal & { heir?: Owned })[] = [...plan.deletions];
  for (const removal of [...plan.duplicates, ...replaced]) {
    const { path, document } = removal;
    const heir = ledger.standing.get(path);
    if (heir?.id === document.id) continue;
    // An old text that can be found is better than none.
    const ready = heir && (heir.status === "available" || document.status !== "available");
    if (ready) removals.push({ ...removal, heir });
    else ledger.spared.add(document.id);
  }

  let done = 0;
  await inParallel(removals, run.dify.concurrency, async ({ path, document, heir }) => {
    ledger.spared.add(document.id);
    await ledger.attempt([path], async () => {
      if (heir) await bequeath(job, document, heir);
      await deleteDocument(place, document.id);
      ledger.strike(document.id);
    });
    run.progress("deleting", ++done, removals.length);
  });
}

/** Passes on the metadata that users added, except where the heir has a value of its own. */
async function bequeath({ place }: Job, document: Owned, heir: Owned): Promise<void> {
  const added = (await getDocument(place, document.id))?.metadata.filter(({ name }) => !isLabel(name)) ?? [];
  if (added.length === 0) return;
  const own = (await getDocument(place, heir.id))?.metadata ?? [];
  const values = added.filter(({ name }) => !own.some((value) => value.name === name));
  if (values.length > 0) await setMetadata(place, [{ documentId: heir.id, values }]);
}
