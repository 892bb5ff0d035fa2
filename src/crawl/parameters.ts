import * as z from "zod";
import { DifyGitError } from "../common/errors.ts";
import { shortHash } from "../common/hash.ts";
import { tidy } from "../common/words.ts";
import { parseFilter } from "../content/selection.ts";

/** Dify sends a field that was left blank as "", as null, or as the template that it did not fill. */
const unlessBlank = (value: unknown) => {
  if (typeof value === "number") return String(value);
  if (typeof value !== "string") return value ?? undefined;
  return /^(\{\{#[^#]*#\}\})?$/.test(value.trim()) ? undefined : value;
};

const field = <Schema extends z.ZodType>(schema: Schema) => z.preprocess(unlessBlank, schema);
const text = field(z.string().optional());
const globs = field(z.union([z.string().transform((one) => [one]), z.array(z.string())]).optional());
const choice = <const Options extends [string, ...string[]]>(...options: Options) =>
  field(z.string().trim().toLowerCase().pipe(z.enum(options)).optional());

const Parameters = z.object({
  repo_url: field(z.string("Type the repository's address")),
  branch: text,
  tag: text,
  subdir: text,
  extensions: text,
  include: globs,
  exclude: globs,
  encoding: text,
  sync_mode: choice("incremental", "full"),
  oversize: choice("fail", "parts"),
});
export type Parameters = z.infer<typeof Parameters>;

const ProviderCredentials = z.object({
  access_token: text,
  username: text,
  ssh_private_key: text,
  ssh_passphrase: text,
  known_hosts: text,
  ca_certificate: text,
  repo_url: text,
});
export type ProviderCredentials = z.infer<typeof ProviderCredentials>;

export const parseParameters = (input: unknown) => parse(Parameters, input, "parameter");
export const parseCredentials = (input: unknown) => parse(ProviderCredentials, input ?? {}, "credential");

function parse<T>(schema: z.ZodType<T>, input: unknown, noun: string): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const problems = result.error.issues.map(
    ({ path, message }) => `Invalid ${noun} ${path.join(".")}: ${message}.`,
  );
  throw new DifyGitError("InvalidSetting", problems.join(" "));
}

/** Names a selection in storage keys and in `source_url`. A stored format: see docs/formats.md. */
export function configHash(repoUrl: string, parameters: Parameters): string {
  const extensions = (parameters.extensions ?? "").split(",").map((each) => each.trim().toLowerCase());
  const { include, exclude } = parseFilter(parameters);
  const further = Object.entries({
    include: include.toSorted().join(","),
    exclude: exclude.toSorted().join(","),
    encoding: tidy(parameters.encoding).toLowerCase(),
    tag: tidy(parameters.tag),
  });
  return shortHash(
    [
      repoUrl,
      tidy(parameters.branch) || "main",
      tidy(parameters.subdir),
      extensions.filter(Boolean).sort().join(","),
      ...further.filter(([, value]) => value).map(([name, value]) => `${name}=${value}`),
    ].join(":"),
  );
}
