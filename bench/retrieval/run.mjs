// Compares our chunks with those of Dify's automatic rule. docs/chunks.md gives the method.
import { parseArgs } from "node:util";
import { DEFAULT_SHAPE, linkTo, product, readPages } from "../chunking/load.mjs";
import { chunksChanged } from "./edits.mjs";
import { embed, MODEL } from "./embed.mjs";
import { holdOut, readQuestions } from "./queries.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    questions: { type: "string" },
    without: { type: "string", multiple: true },
    "chunk-size": { type: "string" },
  },
});
if (positionals.length !== 1) {
  console.error(
    "Usage: node bench/retrieval/run.mjs <docs folder> [--questions FILE] [--without SUBFOLDER]... [--chunk-size N]",
  );
  process.exit(2);
}

const shape = { ...DEFAULT_SHAPE, chunkSize: Number(values["chunk-size"] ?? DEFAULT_SHAPE.chunkSize) };
const contents = (chunks) => chunks.map(({ content }) => content);
const SIDES = {
  automatic: async ({ text }) => contents(product.storedAutomatically(text)),
  "dify-git": async ({ path, text }) => {
    const rendered = await product.render(path, text, shape, linkTo);
    return rendered.skip ? [] : contents(product.stored(rendered));
  },
};

const originals = readPages(positionals[0], values.without);
const { pages, queries } = holdOut(originals);
if (values.questions) queries.push(...readQuestions(values.questions, pages));
if (queries.length === 0) {
  console.error(`No queries could be made: ${positionals[0]} needs Markdown pages with English prose.`);
  process.exit(1);
}
const queryVectors = await embed(queries.map(({ query }) => query));
const kinds = [...new Set(queries.map(({ kind }) => kind))].sort();
const percent = (part, whole) => `${((100 * part) / whole).toFixed(1)}%`;

function dot(a, b) {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

async function measure(cut) {
  const chunks = [];
  for (const page of pages) {
    for (const vector of await embed(await cut(page))) chunks.push({ path: page.path, vector });
  }
  const missed = queries.filter(({ path }, index) => {
    const scored = chunks.map((chunk) => ({
      path: chunk.path,
      score: dot(chunk.vector, queryVectors[index]),
    }));
    const best = scored.sort((a, b) => b.score - a.score).slice(0, 3);
    return !best.some((chunk) => chunk.path === path);
  });
  const changed = await chunksChanged(originals, cut);
  return { chunks: chunks.length, missed, changed };
}

const theirs = await measure(SIDES.automatic);
const ours = await measure(SIDES["dify-git"]);
const row = (figure) => {
  const [before, after] = [figure(theirs), figure(ours)];
  return { automatic: before, "dify-git": after, fewer: before ? percent(before - after, before) : "" };
};
const table = { chunks: row(({ chunks }) => chunks) };
for (const kind of [...kinds, "queries"]) {
  const ofKind = (list) => list.filter((query) => kind === "queries" || query.kind === kind).length;
  table[`misses among ${ofKind(queries)} ${kind}`] = row(({ missed }) => ofKind(missed));
}
const local = ({ changed }) => percent(changed.filter((count) => count <= 2).length, changed.length);
if (ours.changed.length > 0) {
  table[`at most two new chunks, of ${ours.changed.length} edits`] = {
    automatic: local(theirs),
    "dify-git": local(ours),
  };
}
console.log(`${pages.length} pages, ${MODEL}, chunks of at most ${shape.chunkSize} characters`);
console.table(table);
