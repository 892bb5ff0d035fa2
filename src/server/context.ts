import type { Logger } from "./log.ts";
import type { Metrics } from "./metrics.ts";
import type { Settings } from "./settings.ts";
import type { Store } from "./store/store.ts";

/** What every part of the sidecar shares. */
export interface Context {
  /** Replaced whole by a reload. */
  settings: Settings;
  readonly home: string;
  readonly store: Store;
  readonly metrics: Metrics;
  readonly log: Logger;
}
