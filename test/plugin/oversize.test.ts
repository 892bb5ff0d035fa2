import { expect, test } from "vitest";
import { lineLimit } from "../../src/plugin/lines.ts";
import { repository } from "../support/repository.ts";
import { workspace } from "./daemon.ts";
import { contents, installed, pages } from "./installed.ts";

const LIMIT = 20_000;
const SMALL_LINES = { PLUGIN_STDIO_MAX_BUFFER_SIZE: String(LIMIT) };

/** 250 characters, which JSON makes 650 bytes. */
const swelling = (index) => `${index}${'"汉\n字\u0085'.repeat(50)}`;
const asDelivered = (index) => swelling(index).replaceAll("\u0085", "\n");
const longestLine = ({ raw }) => Math.max(...raw.map((line) => Buffer.byteLength(line) + 1));

test.each([
  [undefined, undefined, 5242880],
  ["", "9000", 9000],
  ["0", "9000", 9000],
  ["5242880", "9000", 9000],
  ["7000", "9000", 7000],
  ["lots", "-1", 5242880],
])("the daemon's settings %j and %j allow a line of %i bytes", (stdio, runtime, limit) => {
  expect(lineLimit({ PLUGIN_STDIO_MAX_BUFFER_SIZE: stdio, PLUGIN_RUNTIME_MAX_BUFFER_SIZE: runtime })).toBe(
    limit,
  );
});

test("a result over 5 MiB fails with its size and the ways out, and leaves the cursor alone", async () => {
  const plugin = await installed();

  const { files, error } = await plugin.crawl({
    repo_url: repository(pages(6, () => "x".repeat(2 ** 20))).path,
  });

  expect(files).toBeUndefined();
  expect(error.error_type).toBe("ResultTooLarge");
  expect(error.message).toMatch(/6\.0 MiB.*5\.0 MiB.*Narrow the selection.*oversize: parts.*dify-git sync/);
  expect(plugin.cursors()).toEqual([]);
});

test("parts deliver each file once, and a push meanwhile follows them", async () => {
  const plugin = await installed(SMALL_LINES);
  const repo = repository(pages(100, swelling));
  const run = async () => (await plugin.crawl({ repo_url: repo.path, oversize: "parts" })).files;

  const parts = [await run()];
  repo.commit({ "docs/000.md": "edited" });
  while (parts.at(-1).length > 0) parts.push(await run());

  const [pushed] = parts.splice(-2);
  expect(parts.flat().map(({ title }) => title)).toEqual(Object.keys(pages(100)));
  expect(contents(parts.flat())).toEqual(pages(100, asDelivered));
  expect(contents(pushed)).toEqual({ "docs/000.md": "edited" });
  expect(longestLine(plugin)).toBeLessThanOrEqual(LIMIT);
  expect(longestLine(plugin)).toBeGreaterThan(LIMIT - 1000);
});

test("the largest file that is let through nearly fills a line, and never overfills it", async () => {
  const plugin = await installed(SMALL_LINES);
  const sizeOf = (index) => LIMIT - 500 + 3 * index;
  const repo = repository(pages(100, (index) => "x".repeat(sizeOf(index))));

  let [fits, tooLarge] = [0, 99];
  while (tooLarge - fits > 1) {
    const index = (fits + tooLarge) >> 1;
    const { error } = await plugin.crawl({ repo_url: repo.path, subdir: Object.keys(pages(100))[index] });
    if (error) expect(error.message).toMatch(/^The selected files come to/);
    [fits, tooLarge] = error ? [fits, index] : [index, tooLarge];
  }

  expect(longestLine(plugin)).toBeLessThanOrEqual(LIMIT);
  expect(longestLine(plugin)).toBeGreaterThan(LIMIT - 20);
});

test("a part whose place cannot be saved is an error, since it would come again", async () => {
  const plugin = await installed(SMALL_LINES);
  const repo_url = repository(pages(100, swelling)).path;
  const { error } = await plugin.crawl({ repo_url, oversize: "parts" }, { storage: workspace({ quota: 0 }) });
  expect(error.error_type).toBe("StorageFailed");
});

test("an error's text is cut to fit a line", async () => {
  const plugin = await installed(SMALL_LINES);
  const [{ data }] = await plugin.request({ action: "汉\ud800".repeat(LIMIT) });
  expect(data.message).toMatch(/^Unknown action: 汉.*…$/);
  expect(longestLine(plugin)).toBeLessThanOrEqual(LIMIT);
});
