// The shape of dify-git.yaml. Every value arrives as text, so that `branch: 1.10` stays what it says.
import * as z from "zod";
import { MAX_CONCURRENCY } from "../dify/access.ts";
import { Choices } from "../sync/validate.ts";
import { parseSchedule } from "./schedule.ts";

const text = z.string({ error: ({ input }) => (input === undefined ? "Missing" : "Expected one value") });
const optional = (description: string) => text.optional().describe(description);
const numeric = <Schema extends z.ZodType<unknown, number | undefined>>(schema: Schema) =>
  z
    .union([z.number(), z.string()])
    .optional()
    .transform((value) => (value === undefined ? undefined : Number(value)))
    .pipe(schema);
const list = <Schema extends z.ZodType<unknown, string[] | undefined>>(schema: Schema) =>
  z
    .union([z.string(), z.array(z.string())])
    .optional()
    .transform((value) => (typeof value === "string" ? [value] : value))
    .pipe(schema);
const texts = list(z.array(z.string()).optional());
const { shape: choices } = Choices;

export const DifySection = z.strictObject({
  url: optional("Dify's address, with or without /v1. Default: DIFY_URL."),
  api_key: optional("A knowledge API key. Default: DIFY_API_KEY."),
  ca_cert: optional("A private CA, as PEM. Default: DIFY_GIT_CA_CERT."),
  concurrency: numeric(z.int().min(1).max(MAX_CONCURRENCY).optional()).describe(
    "Requests in flight for each source. Default: 8.",
  ),
});

export const SourceSection = z.strictObject({
  repo: text.describe("An HTTPS or SSH address, or a path from this file's folder."),
  dataset: text.describe("A knowledge base's name or id. A missing name is created."),
  branch: optional("A branch, tag or commit. Default: main, or else the remote's default branch."),
  tag: optional("A semver range, such as ^2. The newest tag in it is followed."),
  subdir: optional("Only this folder."),
  extensions: texts.describe("Only these extensions, such as md,mdx."),
  include: texts.describe("Only paths that match one of these globs."),
  exclude: texts.describe("No path that matches one of these globs."),
  encoding: optional("The encoding of files that are not UTF-8."),
  token: optional("For HTTPS. Default: DIFY_GIT_TOKEN."),
  username: optional("The user name that goes with the token. Default: DIFY_GIT_USERNAME."),
  ssh_key: optional("A private key. Default: DIFY_GIT_SSH_KEY."),
  ssh_passphrase: optional("The key's passphrase. Default: DIFY_GIT_SSH_PASSPHRASE."),
  known_hosts: optional("Pins the SSH host's keys. Default: DIFY_GIT_KNOWN_HOSTS."),
  ca_cert: optional("A private CA, as PEM. Default: DIFY_GIT_CA_CERT."),
  host_type: choices.hostType.describe("The git host's software, for links, where its name does not tell."),
  chunking: choices.chunking.describe("Who cuts texts into chunks. Default: structure."),
  chunk_size: numeric(choices.chunkSize).describe("The longest chunk, in characters. Default: 1000."),
  images: choices.images.describe("What becomes of images. Default: link."),
  allow: list(choices.allow).describe("Also send: secrets, lock-files, minified, generated, vendored."),
  form: choices.form.describe("For a new or empty knowledge base. Default: general."),
  max_delete: z
    .union([z.number(), z.string()])
    .optional()
    .describe("How many documents one run may delete: a count, or a share such as 80%."),
  index_timeout: numeric(choices.indexTimeout).describe(
    "Seconds to wait while Dify finishes no document. Default: 600.",
  ),
  pipeline_inputs: z
    .record(z.string(), z.union([z.string(), z.number(), z.boolean()]))
    .optional()
    .describe("Values for the input fields of a pipeline knowledge base."),
  schedule: text
    .default("5m")
    .transform((typed, context) => {
      const schedule = parseSchedule(typed);
      if (!schedule) context.addIssue('Expected an interval such as 30s, 5m or 2h, a cron line, or "off"');
      return schedule ?? z.NEVER;
    })
    .describe('For the sidecar: an interval such as 30s or 5m, a cron line, or "off".'),
  webhook_secret: optional("For the sidecar: the secret that the git host's webhook is set up with."),
});

export const ServerSection = z.strictObject({
  concurrency: numeric(z.int().min(1).max(64).default(4)).describe("Sources that run at a time. Default: 4."),
  retries: numeric(z.int().min(0).max(20).default(5)).describe(
    "Further tries after a passing fault. Default: 5.",
  ),
  history_days: numeric(z.number().positive().default(90)).describe("How long tasks are kept. Default: 90."),
  drain_seconds: numeric(z.number().min(0).max(86_400).default(7)).describe(
    "How long running tasks may go on after SIGTERM. Default: 7, since Docker waits 10.",
  ),
  allowed_hosts: texts.describe("Host names under which the sidecar may be reached, beside localhost."),
  notify_url: z
    .url({ protocol: /^https?$/ })
    .optional()
    .describe("Gets a POST when a source starts failing, and when it recovers."),
});
