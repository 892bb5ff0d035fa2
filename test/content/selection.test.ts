import { expect, test } from "vitest";
import { parseFilter, select } from "../../src/content/selection.ts";
import { setLimits } from "../support/settings.ts";

const PATHS = ["README.MD", "a.txt", "docs/a.md", "docs/.drafts/b.md", "docs-old/a.rst", "app/(v1)/[id].mdx"];
const selected = (selection, paths = PATHS) =>
  select(
    paths.map((path) => ({ path })),
    parseFilter(selection),
  ).map(({ path }) => path);

test.each(["docs", " /docs/ ", "\\docs\\", '"./docs"', "“docs”", "docs//", "/ docs /"])(
  "the subdir %j",
  (subdir) => {
    expect(selected({ subdir })).toEqual(["docs/a.md", "docs/.drafts/b.md"]);
  },
);

test.each([
  "md,txt",
  " .MD; *.Txt ",
  "md，txt",
  "md、txt",
  "ｍｄ　．ｔｘｔ",
  "md|txt,",
  '["md", "txt"]',
  "**/*.{md,txt}",
])("the extensions %j", (extensions) => expect(selected({ extensions })).toEqual(PATHS.slice(0, 4)));

test.each([
  ["*.md", ["docs/a.md", "docs/.drafts/b.md"]],
  ["docs/*.md", ["docs/a.md"]],
  ["docs\\*.md", ["docs/a.md"]],
  ["/a.*", ["a.txt"]],
  [".drafts/", ["docs/.drafts/b.md"]],
  ["*.{txt,rst}， README.*", ["README.MD", "a.txt", "docs-old/a.rst"]],
  ["docs/**/[!a].md", ["docs/.drafts/b.md"]],
  ["app/(v1)/*", ["app/(v1)/[id].mdx"]],
  ["\\[id\\].mdx", ["app/(v1)/[id].mdx"]],
])("the glob %j", (glob, expected) => {
  expect(selected({ include: [glob] })).toEqual(expected);
  expect(selected({ exclude: [glob] })).toEqual(PATHS.filter((path) => !expected.includes(path)));
});

test("a glob may start at the subdir, and exclude outranks include", () => {
  expect(selected({ subdir: "docs", include: ["*.md"], exclude: [".drafts/*"] })).toEqual(["docs/a.md"]);
});

test("a glob that would take for ever is given up on", () => {
  setLimits({ computeSeconds: 0.05 });
  expect(() => selected({ include: [`${"*a".repeat(30)}b`] }, ["a".repeat(200)])).toThrow("take too long");
});
