// Compares our chunks with those of Dify's automatic rule. docs/chunks.md gives the method.
import { parseArgs } from "node:util";
import { DEFAULT_SHAPE, linkTo, product, readPages } from "../chunking/load.mjs";
import { chunksChanged } from "./edits.mjs";
import { MODEL } from "./embed.mjs";
import { intervalOf } from "./interval.mjs";
import { missesOf } from "./misses.mjs";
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

const pages = readPages(positionals[0], values.without);
const questions = values.questions ? readQuestions(values.questions, pages) : [];
const heldOut = holdOut(pages);
const queries = [...questions, ...heldOut.queries];
if (queries.length === 0) {
  console.error(`No queries could be made: ${positionals[0]} needs Markdown pages with English prose.`);
  process.exit(1);
}

async function measure(cut) {
  const cutAll = (list) =>
    Promise.all(list.map(async (page) => ({ path: page.path, texts: await cut(page) })));
  const whole = await cutAll(pages);
  const chunks = whole.flatMap(({ texts }) => texts).length;
  // A question is asked of the whole pages, since holding sentences out could take its answer away.
  const missed = [
    ...(await missesOf(questions, whole)),
    ...(await missesOf(heldOut.queries, await cutAll(heldOut.pages))),
  ];
  return { chunks, missed, changed: await chunksChanged(pages, cut) };
}

const theirs = await measure(SIDES.automatic);
const ours = await measure(SIDES["dify-git"]);

const percent = (share) => `${(100 * share).toFixed(1)}%`;
const row = (before, after) => ({
  automatic: before,
  "dify-git": after,
  fewer: before ? percent(1 - after / before) : "",
});
const table = { chunks: row(theirs.chunks, ours.chunks) };
for (const kind of new Set(queries.map(({ kind }) => kind))) {
  const [asked, before, after] = [queries, theirs.missed, ours.missed].map((list) =>
    list.filter((query) => query.kind === kind),
  );
  table[`misses among ${asked.length} ${kind}`] = {
    ...row(before.length, after.length),
    "95% interval": intervalOf(asked, before, after)?.map(percent).join(" to ") ?? "too few misses",
  };
}
table[`misses among ${queries.length} queries`] = row(theirs.missed.length, ours.missed.length);
const local = ({ changed }) => percent(changed.filter((count) => count <= 2).length / changed.length);
if (ours.changed.length > 0) {
  table[`at most two new chunks, of ${ours.changed.length} edits`] = {
    automatic: local(theirs),
    "dify-git": local(ours),
  };
}
console.log(`${pages.length} pages, ${MODEL}, chunks of at most ${shape.chunkSize} characters`);
console.table(table);
