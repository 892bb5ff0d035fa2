import fc from "fast-check";
import { expect, test } from "vitest";
import { convert, render } from "../../../src/content/document/render.ts";
import { MAX_CHUNK_SIZE, MIN_CHUNK_SIZE } from "../../../src/content/document/shape.ts";
import { stored } from "./stored.ts";
import { linkTo, SHAPE, withoutTrail } from "./support.ts";

const MARKS = [
  ...["\n", "\n", "\n\n", "\n\n", "\n\n\n\n\n\n", "\r\n", "\r", " ", " ", "    ", "\t", "\u3000", "\n \n"],
  ...["\n# ", "\n## ", "\n#### ", "\n===\n", "\n---\n", "---\ntitle: ", "\n- ", "\n1. ", "\n> ", "\n== "],
  ...["\n```\n", "\n~~~js\n", "`", "\n| a | b |\n|---|---|\n", "<div>", "</div>", "<!--", "-->", "<pre>"],
  ...["![", "](", "[", "]", "(", ")", "!", "<", "|", ">", "<|", "|>", ". ", "。", "，", "\\", "../"],
  ...["\x01", "\x1c", "\f", "\x85", "\ufffe", "\ud800", "¿", "ï", "¾", "😀", "e\u0301", "漢字"],
];

const word = fc.stringMatching(/^[a-z]{1,12}$/);
const piece = fc.oneof(
  { weight: 10, arbitrary: fc.constantFrom(...MARKS) },
  { weight: 10, arbitrary: word.map((text) => ` ${text} `) },
  fc.string({ unit: "binary" }),
  fc.tuple(fc.constantFrom(...MARKS, "x", "word "), fc.nat(300)).map(([text, times]) => text.repeat(times)),
);
const file = fc.record({
  path: fc
    .tuple(
      fc.oneof(
        word,
        fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join("")),
      ),
      fc.constantFrom(".md", ".md", ".mdx", ".html", ".py", ".rst", ".adoc", ".csv"),
    )
    .map((parts) => parts.join("")),
  text: fc.array(piece, { maxLength: 250, size: "max" }).map((pieces) => pieces.join("")),
  chunkSize: fc.oneof(fc.constant(MIN_CHUNK_SIZE), fc.integer({ min: MIN_CHUNK_SIZE, max: MAX_CHUNK_SIZE })),
  parentChild: fc.boolean(),
});

const RUNS = { seed: 6, numRuns: 400 };

function forAnyFile(check) {
  const property = fc.asyncProperty(file, async ({ path, text, ...settings }) => {
    const shape = { ...SHAPE, ...settings };
    const rendered = await render(path, text, shape, linkTo);
    fc.pre(!rendered.skip);
    const parents = rendered.text.split(rendered.cut.separator);
    const chunks = parents.flatMap((parent) => parent.split((rendered.childCut ?? rendered.cut).separator));
    await check({ path, text, shape, rendered, parents, chunks });
  });
  return fc.assert(property, RUNS);
}

/** The first of `wanted` that is not among `found` in its turn. */
function firstMissing(wanted, found) {
  let at = 0;
  for (const item of found) if (item === wanted[at]) at++;
  return wanted[at];
}

test("Dify stores exactly the chunks that were cut, and none is over the limit", () =>
  forAnyFile(({ shape, rendered, parents, chunks }) => {
    expect(chunks.filter((chunk) => chunk.length > shape.chunkSize)).toEqual([]);
    expect(rendered.text).not.toMatch(/\p{Surrogate}/u);
    for (const version of ["1.11.1", "1.15.0"]) {
      const found = stored(rendered, version);
      expect(found.map(({ content }) => content)).toEqual(parents);
      expect(found.flatMap(({ content, children }) => children ?? content)).toEqual(chunks);
    }
  }));

test("cutting loses no character", () =>
  forAnyFile(async ({ path, text, shape, chunks }) => {
    const visible = (text) => [...text.replace(/\s/g, "")];
    const whole = (await convert(path, text, shape, linkTo)).text;
    expect(firstMissing(visible(whole), visible(chunks.map(withoutTrail).join("")))).toBeUndefined();
  }));

test("every word of the file is whole in some chunk, in order", () =>
  forAnyFile(({ path, text, chunks }) => {
    // In HTML, some words are markup.
    fc.pre(!path.endsWith(".html"));
    const found = chunks.flatMap(
      (chunk) =>
        withoutTrail(chunk)
          .replaceAll("%20", " ")
          .match(/[a-z]+/g) ?? [],
    );
    expect(firstMissing(text.match(/(?<= )[a-z]{1,12}(?= )/g) ?? [], found)).toBeUndefined();
  }));

test("Dify finds no image to download", () =>
  forAnyFile(({ rendered }) => {
    expect(rendered.text).not.toMatch(/!\[[^\n]*?\]\([^\n]*?\)/);
  }));
