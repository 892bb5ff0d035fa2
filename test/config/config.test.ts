// biome-ignore-all lint/suspicious/noTemplateCurlyInString: this is how the file names a variable
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { Config } from "../../src/config/config.ts";
import { scratch } from "../support/scratch.ts";

afterEach(() => vi.unstubAllEnvs());

const START = "dify:\n  url: https://dify.example\n  api_key: dataset-key\nsources:\n";
const SOURCE = `${START}  手册:\n    repo: https://git.example/acme/handbook.git\n    dataset: Handbook\n`;

function load(content, folder = scratch()) {
  writeFileSync(join(folder, "dify-git.yaml"), content);
  return Config.load(join(folder, "dify-git.yaml"));
}

test.each([
  ["as it is", (text) => text],
  ["with a byte-order mark and CRLF", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
  ["as UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
])("a file saved %s keeps its values as typed", async (_, save) => {
  const more =
    "    branch: 1.10\n    extensions: [md, mdx]\n    exclude: drafts\n    chunk_size: 500\n    schedule: 1h30m\n";
  const config = await load(save(SOURCE + more));

  expect(await config.source("手册")).toMatchObject({
    source: { name: "手册", branch: "1.10", extensions: "md,mdx", exclude: ["drafts"], chunkSize: 500 },
    schedule: { everyMs: 5_400_000 },
  });
  expect(await config.server()).toEqual({
    concurrency: 4,
    retries: 5,
    historyDays: 90,
    drainSeconds: 7,
    allowedHosts: [],
  });
});

test("variables stay text, and a _FILE twin is read at every call", async () => {
  const file = join(scratch(), "token");
  writeFileSync(file, "first: #$& ${OTHER}\n");
  vi.stubEnv("TOKEN_FILE", file);
  const config = await load(`${SOURCE}    token: \${TOKEN}\n    subdir: \${NONE:-docs}/$\${kept}\n`);

  expect((await config.source("手册")).source).toMatchObject({
    subdir: "docs/${kept}",
    credentials: { token: "first: #$& ${OTHER}" },
  });
  writeFileSync(file, "second");
  expect((await config.source("手册")).source.credentials.token).toBe("second");
});

test("a path starts at the file's folder, and sources can share settings", async () => {
  const folder = scratch();
  const config = await load(
    `${START}  a: &a { repo: ./docs, dataset: A, schedule: off }\n  b: { <<: *a, dataset: B }\n`,
    folder,
  );

  expect(await config.source("b")).toMatchObject({
    source: { repo: join(folder, "docs"), dataset: "B" },
    schedule: "off",
  });
});

test.each([
  ["    subdri: docs\n", ":8:5: sources.手册.subdri: Unknown key."],
  ["    schedule: often\n", ":8:5: sources.手册.schedule: Expected an interval"],
  ["    schedule: 0 0 31 2 *\n", ":8:5: sources.手册.schedule: Expected an interval"],
  ["    token: ${MISSING}\n", ":8:5: sources.手册.token: MISSING is not set."],
  ["    chunk_size: 10\n", ":8:5: sources.手册.chunk_size: Too small"],
  ["    max_delete: many\n", ":5:3: sources.手册: Invalid delete limit: many."],
  ["  other:\n    repo: /x\n", ":8:3: sources.other.dataset: Missing."],
  ["    dataset: Twice\n", ":8:5: Map keys must be unique."],
  ["    include: *.md\n", ":8:14: Put quotes around a value that starts with *."],
  ['    token: "hunter2\n', ":9:1: Missing closing"],
])("the mistake %j is reported with its place", async (line, message) => {
  const error = await load(SOURCE + line).catch((error) => error);

  expect(error).toMatchObject({
    kind: "InvalidSetting",
    message: expect.stringContaining(`dify-git.yaml${message}`),
  });
  expect(error.message).not.toContain("hunter2");
});
