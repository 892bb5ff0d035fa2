// What the daemon demands of the three declarations, as JSON Schema. Its own refusals come only at install.

const object = (properties: Record<string, object>, optional: Record<string, object> = {}) => ({
  type: "object",
  required: Object.keys(properties),
  properties: { ...properties, ...optional },
  additionalProperties: false,
});
const listOf = (items: object) => ({ type: "array", minItems: 1, items });
const oneOf = (...values: string[]) => ({ enum: values });
const matching = (pattern: string) => ({ type: "string", pattern });

const text = { type: "string", minLength: 1, maxLength: 1023 };
const flag = { type: "boolean" };
const name = matching("^[a-z0-9_-]{1,64}$");
const version = matching("^\\d{1,4}(\\.\\d{1,4}){2}(-\\w{1,16})?$");
const translated = { ...object({ en_US: text, zh_Hans: text }), additionalProperties: text };
const identity = { author: name, name, label: translated };
const onePath = { ...listOf(matching("^\\w+/\\w+\\.yaml$")), maxItems: 1 };
const icon = matching("^[\\w-]+\\.(svg|png)$");

export const MANIFEST = object(
  {
    ...identity,
    version,
    type: oneOf("plugin"),
    description: translated,
    icon,
    privacy: oneOf("PRIVACY.md"),
    created_at: matching("^\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d"),
    resource: object({
      memory: { type: "integer", minimum: 1 },
      permission: object({
        storage: object({
          enabled: { const: true },
          size: { type: "integer", minimum: 1024, maximum: 2 ** 30 },
        }),
      }),
    }),
    plugins: object({ datasources: onePath }),
    meta: object({
      version,
      minimum_dify_version: version,
      arch: listOf(oneOf("amd64", "arm64")),
      runner: object({ language: oneOf("python"), version: text, entrypoint: oneOf("main") }),
    }),
  },
  { tags: listOf(text), repo: matching("^https?://"), contact: text },
);

export const PROVIDER = object({
  identity: object({ ...identity, description: translated, icon }),
  provider_type: oneOf("website_crawl"),
  credentials_schema: listOf(
    object(
      { name, type: oneOf("secret-input", "text-input"), required: flag, label: translated },
      { help: translated, placeholder: translated },
    ),
  ),
  datasources: onePath,
});

export const DATASOURCE = object({
  identity: object(identity),
  description: translated,
  parameters: listOf(
    object(
      {
        name,
        type: oneOf("string", "number", "boolean", "select", "secret-input"),
        required: flag,
        label: translated,
        description: translated,
      },
      { default: text, options: listOf(object({ value: text, label: translated })) },
    ),
  ),
  output_schema: { $ref: "http://json-schema.org/draft-07/schema#" },
});
