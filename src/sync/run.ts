import type { Log } from "../common/log.ts";
import type { DifyHttp } from "../dify/http.ts";
import type { GitClient } from "../git/client.ts";
import type { Origin } from "./origin.ts";
import type { Progress, Source, SyncOptions } from "./settings.ts";

/** What every stage of one sync or check works with. */
export interface Run {
  source: Source;
  /** The source's name. */
  name: string;
  options: SyncOptions;
  home: string;
  git: GitClient;
  origin: Origin;
  dify: DifyHttp;
  signal: AbortSignal;
  log: Log;
  progress(stage: Progress["stage"], done: number, total: number): void;
}
