import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import * as z from "zod";
import { DifySection, ServerSection, SourceSection } from "../../src/config/schema.ts";

// After a change to the settings, `npx vitest run -u test/config` rewrites the file.
test("dify-git.schema.json describes the settings that are read", async () => {
  const File = z.strictObject({
    dify: DifySection.optional(),
    server: ServerSection.optional(),
    sources: z.record(z.string(), SourceSection),
  });
  const schema = z.toJSONSchema(File.meta({ title: "dify-git.yaml" }), { io: "input", target: "draft-7" });

  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot("../../dify-git.schema.json");
});

test("an editor would accept the example, and mark a misspelt key", () => {
  const schema = JSON.parse(readFileSync("dify-git.schema.json", "utf8"));
  const accepts = new Ajv({ validateFormats: false, allowUnionTypes: true }).compile(schema);
  const example = readFileSync("examples/dify-git.yaml", "utf8");

  expect(accepts(parse(example))).toBe(true);
  expect(accepts(parse(example.replace("subdir", "subdri")))).toBe(false);
});
