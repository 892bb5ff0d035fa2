// test/formats holds what earlier releases stored. A sample is never edited: a new format gets a new one.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { shortHash } from "../../src/common/hash.ts";
import { Cursor } from "../../src/crawl/cursor.ts";
import { fileStorage } from "../../src/crawl/file-storage.ts";
import { linesOf, mirror } from "../support/mirror.ts";

const FILES = {
  "docs/测试 文件.md": "Pandas eat bamboo.",
  "docs/Q&A: prices.pdf": "%PDF-1.4 A stand-in.",
  [`${"long/".repeat(50)}page.md`]: "Far down.",
  "legacy.txt": Buffer.from([0x63, 0x61, 0x66, 0xe9]),
  "logo.png": Buffer.from([0, 1]),
};
const SOURCE = { encoding: "windows-1252" };
const SKIPPED = ["skipped logo.png: binary file"];

async function storedEarlier() {
  const scene = await mirror(FILES);
  scene.repo.git("config", "remote.origin.url", "https://github.com/acme/handbook.git");
  const { id } = scene.dify.addDataset({ name: "Handbook" });
  for (const document of JSON.parse(readFileSync("test/formats/documents-1.json", "utf8"))) {
    scene.dify.addDocument(id, { ...document, text: "Stored." });
  }
  return { ...scene, stateFolder: join(scene.home, "sync", `${id}-${shortHash(`${scene.dify.url}/v1`)}`) };
}

test("documents of the first format are recognised by their names and metadata", async () => {
  const { sync, documents } = await storedEarlier();
  const before = documents();

  expect(linesOf(await sync(SOURCE))).toEqual(SKIPPED);
  expect(documents()).toEqual(before);
});

test("state of the first format spares the listing", async () => {
  const { repo, sync, stateFolder, requestsOf } = await storedEarlier();
  cpSync("test/formats/state-1", stateFolder, { recursive: true });
  repo.commit({ "legacy.txt": null });

  const requests = await requestsOf(async () => {
    expect(linesOf(await sync(SOURCE, { dryRun: true }))).toEqual(["deleted legacy.txt", ...SKIPPED]);
  });
  expect(requests).toEqual(["GET /datasets"]);
});

test("a cursor of the first format opens whole", async () => {
  expect(await Cursor.load(fileStorage("test/formats/home-1"), "cd1707603a86db16")).toMatchObject({
    commit: "1".repeat(40),
    failed: ["docs/测试 文件.md"],
    part: { commit: "2".repeat(40), full: false, next: "docs/next.md", failed: ["a.md"] },
  });
});
