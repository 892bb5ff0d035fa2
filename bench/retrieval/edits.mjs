import { pick } from "./seeded.mjs";

export const LONG_PAGE = 5000;
const EDITS_A_PAGE = 21;
const WORDS = " and a few more words that someone thought of later";

const EDITS = [(line) => [line + WORDS], (line) => [line, `Here is a new line${WORDS}.`], () => []];

/** For seeded one-line edits to every long page, how many chunks need a new embedding. */
export async function chunksChanged(pages, cut) {
  const counts = [];
  for (const page of pages.filter(({ text }) => text.length >= LONG_PAGE)) {
    const before = new Set(await cut(page));
    const lines = page.text.split("\n");
    const written = [...lines.keys()].filter((index) => lines[index].trim());
    for (let round = 0; round < EDITS_A_PAGE; round++) {
      const at = pick(written, page.path + round);
      const text = lines.toSpliced(at, 1, ...EDITS[round % EDITS.length](lines[at])).join("\n");
      counts.push((await cut({ ...page, text })).filter((chunk) => !before.has(chunk)).length);
    }
  }
  return counts;
}
