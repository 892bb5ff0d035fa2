import { inBatches, inParallel } from "../common/parallel.ts";
import { isUpload } from "../content/document/shape.ts";
import { getDocument } from "../dify/documents.ts";
import { isRefusal } from "../dify/failures.ts";
import { METADATA_BATCH } from "../dify/metadata.ts";
import { type Pipeline, runPipeline } from "../dify/pipeline.ts";
import { type Content, createDocument, updateDocument } from "../dify/writes.ts";
import type { Draft } from "./drafts.ts";
import type { Label } from "./labels.ts";
import type { Job } from "./ledger.ts";
import { documentName, itemAddress } from "./names.ts";
import { isHeld, type Owned } from "./owned.ts";
import type { Send } from "./plan.ts";
import type { Recipe } from "./recipe.ts";
import type { Spool } from "./spool.ts";

/** Dify runs ten items of a request at once, which can use up its worker's database connections. */
const PIPELINE_BATCH = 5;

/** Sends the drafts, and labels their documents as batches fill. */
export async function sendDrafts(job: Job, sends: Send[], recipe: Recipe, spool: Spool): Promise<void> {
  const { run, ledger } = job;
  const unlabelled: Label[] = [];
  let done = 0;

  async function deliver(drafts: Draft[], send: () => Promise<string[]>, piped?: true): Promise<void> {
    const paths = drafts.map(({ path }) => path);
    await ledger.attempt(paths, async () => {
      const ids = await send();
      for (const [index, { path, fingerprint }] of drafts.entries()) {
        const id = ids[index] ?? "";
        ledger.appoint({ id, path, fingerprint, status: "pending", piped });
        unlabelled.push({ id, path, fingerprint, commit: run.origin.commit });
      }
    });
    done += drafts.length;
    run.progress("sending", done, sends.length);
    if (unlabelled.length >= METADATA_BATCH) await job.label(unlabelled.splice(0));
  }

  const settings = { form: recipe.form, technique: job.dataset.technique ?? "economy" };
  await inParallel(sends, run.dify.concurrency, async ({ draft, old }) => {
    const { path, rule } = draft;
    if (!rule) return;
    const bytes = spool.get(draft.content);
    const body = isUpload(path) ? bytes : bytes.toString();
    const content = { ...settings, name: documentName(run.name, path), body, rule };
    await deliver([draft], async () => [await put(job, content, old)]);
  });
  const { pipeline } = recipe;
  if (pipeline) {
    // One at a time, so that after a fault the newest documents are those of the request in doubt.
    const texts = sends.map(({ draft }) => draft).filter(({ rule }) => !rule);
    for (const drafts of inBatches(texts, PIPELINE_BATCH)) {
      await deliver(drafts, () => pipe(job, pipeline, drafts, spool), true);
    }
  }
  await job.label(unlabelled);
}

/** Only an available document can be updated. Any other is overwritten by name, or else replaced. */
async function put({ place }: Job, content: Content, old: Owned | undefined): Promise<string> {
  if (old?.status !== "available") return createDocument(place, content);
  return updateDocument(place, old.id, content).catch(async (error) => {
    if (!isRefusal(error, 404) && !isRefusal(error, 400, /not available/)) throw error;
    const now = await getDocument(place, old.id);
    return now && isHeld(now) ? Promise.reject(error) : createDocument(place, content);
  });
}

function pipe({ run, place, ledger }: Job, pipeline: Pipeline, drafts: Draft[], spool: Spool) {
  const items = drafts.map(({ path, content }) => ({
    title: documentName(run.name, path),
    content: spool.get(content).toString(),
    source_url: itemAddress(run.name, path),
    description: `Git: ${run.origin.repo} @ ${run.origin.ref.name}`,
  }));
  return runPipeline(place, pipeline, items, (id) => ledger.has(id));
}
