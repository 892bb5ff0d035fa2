import { embed } from "./embed.mjs";

const TOP = 3;

function dot(a, b) {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

/** The queries for which none of the nearest chunks is from the right page. */
export async function missesOf(queries, cutPages) {
  if (queries.length === 0) return [];
  const chunks = [];
  for (const { path, texts } of cutPages) {
    for (const vector of await embed(texts)) chunks.push({ path, vector });
  }
  const asked = await embed(queries.map(({ query }) => query));
  return queries.filter(({ path }, index) => {
    const scored = chunks.map((chunk) => ({ path: chunk.path, score: dot(chunk.vector, asked[index]) }));
    const best = scored.sort((a, b) => b.score - a.score).slice(0, TOP);
    return !best.some((chunk) => chunk.path === path);
  });
}
