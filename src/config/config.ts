import { dirname } from "node:path";
import * as z from "zod";
import { DifyGitError, messageOf } from "../common/errors.ts";
import { someOf } from "../common/words.ts";
import { apiRoot, type DifyAccess, difyAccess } from "../dify/access.ts";
import { credentialsFromEnvironment } from "../git/credentials.ts";
import type { Source } from "../sync/settings.ts";
import { checkSource } from "../sync/validate.ts";
import { resolveRepo } from "./repo-path.ts";
import type { Schedule } from "./schedule.ts";
import { DifySection, ServerSection, SourceSection } from "./schema.ts";
import { YamlFile } from "./yaml-file.ts";

const Section = z.record(z.string(), z.unknown(), "Expected keys and their values");
const OptionalSection = z.preprocess((value) => value || {}, Section);
const Outline = z.strictObject({
  dify: OptionalSection,
  server: OptionalSection,
  sources: z
    .record(z.string(), Section, "Expected at least one source")
    .refine((sources) => Object.keys(sources).length > 0, "Expected at least one source"),
});

export interface ConfiguredSource {
  source: Source;
  schedule: Schedule;
  webhookSecret?: string;
}

/** A dify-git.yaml. Each method reads the variables anew, so that a rotated secret counts from the next run. */
export class Config {
  readonly names: string[];
  readonly #file: YamlFile;
  readonly #outline: z.infer<typeof Outline>;

  /** Checks only the outline, so that a command needs the variables of just the parts that it uses. */
  static async open(path: string): Promise<Config> {
    return new Config(await YamlFile.read(path));
  }

  /** Checks the whole file. */
  static async load(path: string): Promise<Config> {
    const config = await Config.open(path);
    for (const name of config.names) await config.source(name);
    await config.dify();
    await config.server();
    return config;
  }

  private constructor(file: YamlFile) {
    this.#file = file;
    this.#outline = file.check(Outline, file.content, []);
    this.names = Object.keys(this.#outline.sources);
  }

  async dify(url?: string): Promise<DifyAccess> {
    const section = await this.#read(DifySection, { ...this.#outline.dify, ...(url && { url }) }, ["dify"]);
    const { api_key: apiKey, ca_cert: caCertificate, concurrency } = section;
    return this.#blame(["dify"], async () => {
      const access = await difyAccess({ url: section.url, apiKey, caCertificate, concurrency });
      return { ...access, url: apiRoot(access.url) };
    });
  }

  async server() {
    const section = await this.#read(ServerSection, this.#outline.server, ["server"]);
    const { history_days, drain_seconds, allowed_hosts = [], notify_url, ...rest } = section;
    return {
      ...rest,
      historyDays: history_days,
      drainSeconds: drain_seconds,
      allowedHosts: allowed_hosts,
      notifyUrl: notify_url,
    };
  }

  /** Without `withWebhook`, the webhook's secret need not be set. */
  async source(name: string, withWebhook = true): Promise<ConfiguredSource> {
    if (!this.names.includes(name)) {
      throw this.#file.mistake(
        ["sources"],
        `There is no source "${name}". Choose from: ${someOf(this.names)}.`,
      );
    }
    const place = ["sources", name];
    const written = { ...this.#outline.sources[name], ...(!withWebhook && { webhook_secret: "" }) };
    const section = await this.#read(SourceSection, written, place);
    const source = await toSource(name, section, dirname(this.#file.path));
    await this.#blame(place, () => checkSource(source));
    return { source, schedule: section.schedule, webhookSecret: section.webhook_secret };
  }

  async #read<Schema extends z.ZodType>(schema: Schema, written: unknown, place: string[]) {
    return this.#file.check(schema, await this.#file.expand(written, place), place);
  }

  #blame<T>(place: string[], work: () => Promise<T>): Promise<T> {
    return work().catch((error) => {
      throw error instanceof DifyGitError ? this.#file.mistake(place, messageOf(error)) : error;
    });
  }
}

async function toSource(
  name: string,
  section: z.infer<typeof SourceSection>,
  folder: string,
): Promise<Source> {
  const usual = await credentialsFromEnvironment();
  const { dataset, branch, tag, subdir, include, exclude, encoding, chunking, images, allow, form } = section;
  return {
    ...{ name, dataset, branch, tag, subdir, include, exclude, encoding, chunking, images, allow, form },
    repo: resolveRepo(section.repo, folder),
    extensions: section.extensions?.join(","),
    hostType: section.host_type,
    chunkSize: section.chunk_size,
    maxDelete: section.max_delete,
    indexTimeout: section.index_timeout,
    pipelineInputs: section.pipeline_inputs,
    credentials: {
      token: section.token ?? usual.token,
      // A user name goes with its own token, and a passphrase with its own key.
      username: section.username ?? (section.token ? undefined : usual.username),
      sshKey: section.ssh_key ?? usual.sshKey,
      sshPassphrase: section.ssh_passphrase ?? (section.ssh_key ? undefined : usual.sshPassphrase),
      knownHosts: section.known_hosts ?? usual.knownHosts,
      caCertificate: section.ca_cert ?? usual.caCertificate,
    },
  };
}
