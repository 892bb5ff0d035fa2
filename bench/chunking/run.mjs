// Checks that scanning and cutting take linear time on hostile files, and measures the cost of small ones.
// Usage: node bench/chunking/run.mjs [part of a case's name]
import { DEFAULT_SHAPE, linkTo, product } from "./load.mjs";

/** The largest text file that is read. */
const LARGEST = 5 * 1024 ** 2;
/** Eight times the text takes eight times as long if linear, and 64 times if quadratic. */
const GROWTH = { factor: 8, most: 24 };
/** Below this, a ratio says more of the machine than of the code. */
const NOISE_MS = 250;

const repeated =
  (unit, before = "", after = "") =>
  (size) =>
    before + unit.repeat(size / unit.length) + after;
const cell = JSON.stringify({ cell_type: "code", source: ["x = 1\n", "```"] });

const CASES = {
  "prose.md": repeated("## Title\n\nSome words, [a link](a.md) and ![a picture](b.png). More words.\n\n"),
  "one word.md": repeated("x"),
  "one line.md": repeated("a "),
  "short lines.md": repeated("a\n"),
  "spaces.md": repeated(" ", "a", "b"),
  "blank lines.md": repeated(" \n", "a\n", "b"),
  "chinese.md": repeated("漢"),
  "full stops.md": repeated("。"),
  "marks.md": repeated("\u0301", "e"),
  "headings.md": repeated("# a\n"),
  "long heading.md": repeated("[a <a {#", "# ", "\ntext"),
  "long title.md": repeated(" ", '---\ntitle: "a', "b\n---\ntext"),
  "open front matter.md": repeated("a: b\n", "---\n"),
  "brackets.md": repeated("["),
  "open images.md": repeated("![a]("),
  "images.md": repeated("![a](b)"),
  "labels.md": repeated("[a[b]"),
  "long target.md": repeated("a/", "[a](", ")"),
  "target of spaces.md": repeated(" ", "[a](b", "c)"),
  "definitions.md": repeated("[a]: b\n"),
  "backticks.md": repeated("` `` ``` a"),
  "fences.md": repeated("```\n"),
  "nested quotes.md": repeated(`${">".repeat(30)} a\n`),
  "lazy quotes.md": repeated("> a\nb\n"),
  "broken quotes.md": repeated("> # a\nb\n"),
  "nested lists.md": repeated("- - - - - - - - a\n"),
  "table.md": repeated("| a | b |\n", "| a | b |\n|---|---|\n"),
  "wide table.md": repeated("|-", "a\n", "x"),
  "open tags.md": repeated("<a b "),
  "data.md": repeated("A", "data:image/png;base64,"),
  "components.mdx": repeated("<Step>\n  text\n"),
  "nested.html": repeated("<div>a"),
  "stray ends.html": repeated("<b>a</i>"),
  "code.html": repeated("<b>`</b>", "<pre>"),
  "cells.html": repeated("<td>a", "<table>", "</table>"),
  "cells.ipynb": repeated(`${cell},`, '{"cells":[', `${cell}]}`),
  "code.py": repeated("def f(x):\n    return x\n\n\n"),
  "rows.csv": repeated("1,2\n"),
  "titles.rst": repeated("abc\n===\n\n"),
  "key headers.txt": repeated(["-----BEGIN", "PRIVATE KEY-----\nAb: c \n \n"].join(" ")),
  "token starts.txt": repeated("xoxb-"),
  "placeholders.txt": repeated(`ghp_${"x".repeat(36)} `),
  "addresses.txt": repeated("https://a:b@mongodb://"),
};

/** Processor time, which a busy machine disturbs less than the clock. */
async function milliseconds(work) {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

async function handle(path, text) {
  await product.leftOutByText(path, text, product.LEAVE_OUT);
  await product.render(path, text, DEFAULT_SHAPE, linkTo);
}

const [wanted = ""] = process.argv.slice(2);
for (const [name, make] of Object.entries(CASES).filter(([name]) => name.includes(wanted))) {
  await handle(name, make(1000));
  const small = await milliseconds(() => handle(name, make(LARGEST / GROWTH.factor)));
  const large = await milliseconds(() => handle(name, make(LARGEST)));
  const isLinear = large < NOISE_MS || large / small <= GROWTH.most;
  if (!isLinear) process.exitCode = 1;
  const figures = `${large.toFixed(0).padStart(6)} ms for 5 MiB, ${(large / small).toFixed(1).padStart(5)} times an eighth`;
  console.log(`${name.padEnd(22)}${figures}${isLinear ? "" : "  NOT LINEAR"}`);
}

const FILES = 100_000;
for (const name of ["prose.md", "code.py"].filter((name) => name.includes(wanted))) {
  const text = CASES[name](500);
  const total = await milliseconds(async () => {
    for (let index = 0; index < FILES; index++) await handle(`${index}/${name}`, text + index);
  });
  console.log(`${name.padEnd(22)}${total.toFixed(0).padStart(6)} ms for ${FILES} files of 500 characters`);
}
