/**
 * Hands sources to workers, a source to one worker at a time. It carries no more than "this source
 * may have a task": the store says which, so a hint that is repeated does no harm.
 */
export interface Queue {
  /** A source that is being worked on is handed out once more afterwards. */
  wake(sources: string[]): Promise<void>;
  /** Sets how many sources this sidecar works on at a time. It takes none before the first call. */
  setConcurrency(concurrency: number): void;
  /** Takes no more work, and resolves when the work in hand has ended. */
  drain(): Promise<void>;
  close(): Promise<void>;
}

/** Never rejects. */
export type Work = (source: string) => Promise<void>;
