import type { Queue, Work } from "./queue.ts";

/** First come, first served, within one process. */
export function localQueue(work: Work): Queue {
  const waiting = new Set<string>();
  const active = new Map<string, Promise<void>>();
  let slots = 0;

  function fillSlots(): void {
    for (const source of waiting) {
      if (active.size >= slots) return;
      if (active.has(source)) continue;
      waiting.delete(source);
      active.set(source, workOn(source));
    }
  }

  async function workOn(source: string): Promise<void> {
    await work(source);
    active.delete(source);
    fillSlots();
  }

  return {
    async wake(sources) {
      for (const source of sources) waiting.add(source);
      fillSlots();
    },
    setConcurrency(concurrency) {
      slots = concurrency;
      fillSlots();
    },
    async drain() {
      slots = 0;
      await Promise.all(active.values());
    },
    async close() {},
  };
}
