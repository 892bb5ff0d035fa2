import { createRequire } from "node:module";
import { cannotUse, connectionTo } from "../store/postgres.ts";
import { LEASE_MS } from "../tasks/claim.ts";
import type { Queue, Work } from "./queue.ts";

// BullMQ can load the pg driver, and so use a schema of our choosing, only as CommonJS.
const bullmq: typeof import("bullmq") = createRequire(import.meta.url)("bullmq");

const NAME = "sources";

/** Shares sources among all the sidecars on one Postgres. */
export async function sharedQueue(url: string, work: Work, onError: (error: Error) => void): Promise<Queue> {
  const connection = { ...connectionTo(url), schema: "dify_git_queue", migrate: true };
  const queue = new bullmq.Queue(NAME, { connection }, bullmq.createPostgresBackend).on("error", onError);
  await queue.waitUntilReady().catch(async (error) => {
    await queue.close();
    throw cannotUse(error);
  });
  const worker = new bullmq.Worker(
    NAME,
    (job) => work(job.name),
    {
      connection,
      autorun: false,
      lockDuration: LEASE_MS,
      lockRenewTime: LEASE_MS / 5,
      stalledInterval: 1000,
      // The store counts deaths, and gives up on the task.
      maxStalledCount: 1000,
      runRetryDelay: 1000,
    },
    bullmq.createPostgresBackend,
  ).on("error", onError);

  return {
    async wake(sources) {
      for (const id of sources) {
        const deduplication = { id, keepLastIfActive: true };
        await queue.add(id, {}, { deduplication, removeOnComplete: true, removeOnFail: true });
      }
    },
    setConcurrency(concurrency) {
      worker.concurrency = concurrency;
      if (!worker.isRunning()) worker.run().catch(onError);
    },
    drain: () => worker.close(),
    close: () => queue.close(),
  };
}
