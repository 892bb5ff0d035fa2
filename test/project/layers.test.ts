import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";

const rows = [...readFileSync("ARCHITECTURE.md", "utf8").matchAll(/^\| `(\w+)` \|.*\|(.*)\|$/gm)];
const allowed = new Map(rows.map(([, folder, others]) => [folder, others.match(/\w+/g) ?? []]));
const files = readdirSync("src", { recursive: true }).filter((path) => /\/.*\.tsx?$/.test(path));
const folderOf = (path) => path.split("/")[0];

test("each folder imports from exactly those that ARCHITECTURE.md names", () => {
  const actual = new Map(files.map((path) => [folderOf(path), new Set()]));
  for (const path of files) {
    for (const { fileName } of ts.preProcessFile(readFileSync(join("src", path), "utf8")).importedFiles) {
      const target = folderOf(join(dirname(path), fileName));
      if (fileName.startsWith(".") && target !== folderOf(path)) actual.get(folderOf(path)).add(target);
    }
  }
  expect(actual).toEqual(new Map([...allowed].map(([folder, others]) => [folder, new Set(others)])));
});

test("those imports point one way: up the table", () => {
  const order = [...allowed.keys()];
  const downward = order.flatMap((folder, row) =>
    allowed.get(folder).filter((other) => order.indexOf(other) >= row),
  );
  expect(downward).toEqual([]);
});
