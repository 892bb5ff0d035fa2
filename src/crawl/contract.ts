import type { Log } from "../common/log.ts";
import type { GitAccess } from "../git/client.ts";

export interface WebSiteInfoDetail {
  /** The file's path from the repository's root. */
  title: string;
  content: string;
  /** `git:<config_hash>:<path>` */
  source_url: string;
  /** `Git: <repo_url> @ <branch>` */
  description: string;
}

export interface WebSiteInfo {
  web_info_list: WebSiteInfoDetail[];
  status: "processing" | "completed";
  total: number;
  completed: number;
}

export interface Storage {
  get(key: string): Promise<string | undefined>;
  set(key: string, value: string): Promise<void>;
  delete(key: string): Promise<void>;
}

export interface Runtime extends GitAccess {
  /** By the names in provider/git_datasource.yaml. */
  credentials: Record<string, unknown>;
}

export interface Omission {
  path: string;
  action: "skipped" | "failed";
  reason: string;
}

export interface Session {
  storage: Storage;
  log?: Log;
  /** Told of each selected file that is not delivered. A failed one is tried again on the next run. */
  onOmitted?(file: Omission): void;
  /** The room that the consumer has for all files of one run, as JSON. By default there is no limit. */
  maxResultBytes?: number;
}

/** A datasource of Dify's `website_crawl` type, named as in Dify's own SDK. */
export abstract class WebsiteCrawlDatasource {
  readonly runtime: Runtime;
  readonly session: Session;

  constructor(runtime: Runtime, session: Session) {
    this.runtime = runtime;
    this.session = session;
  }

  abstract _get_website_crawl(parameters: Record<string, unknown>): AsyncGenerator<WebSiteInfo, void>;
}
