import { sha256 } from "../common/hash.ts";
import { readSecret } from "../common/secrets.ts";
import { Config } from "../config/config.ts";
import { parseAddress } from "../git/address.ts";
import type { Timing } from "./tasks/schedule.ts";

/** What may be shown and stored of a source's settings. */
export interface SourceSummary extends Timing {
  repo: string;
  dataset: string;
  fingerprint: string;
}

/** The file as it was at the last good load. Secrets are asked of `config` each time they are needed. */
export interface Settings {
  config: Config;
  server: Awaited<ReturnType<Config["server"]>>;
  sources: Map<string, SourceSummary>;
}

/** Throws at any mistake in the file, and at any variable that is missing. */
export async function loadSettings(path: string): Promise<Settings> {
  const config = await Config.load(path);
  const sources = new Map<string, SourceSummary>();
  for (const name of config.names) {
    const { source, schedule, webhookSecret } = await config.source(name);
    const { credentials: _secret, ...open } = source;
    const summary = {
      repo: parseAddress(source.repo).shown,
      dataset: source.dataset,
      schedule,
      webhook: Boolean(webhookSecret),
    };
    sources.set(name, { ...summary, fingerprint: sha256(JSON.stringify({ ...open, ...summary })) });
  }
  return { config, sources, server: await config.server() };
}

export const apiToken = () => readSecret("DIFY_GIT_API_TOKEN");
