// Queries are a page's own words, taken out of it before either side sees it. None is a title or a heading.
import { createHash } from "node:crypto";

const SENTENCES_A_PAGE = 5;
const FRONT_MATTER = /^---\n.*?\n---\n/s;
const DESCRIPTION = /^description: *["']?(.{20,}?)["']? *\n(?! )/m;
const FENCE = /^[ >]*(`{3,}|~{3,}).*?^[ >]*\1/gms;
/** Eight to forty words of plain prose, with no link or tag. It may be wrapped over lines. */
const SENTENCE = /(?<=\n\n|[.?] |[.?]\n)[A-Z](?:[\w,;'’"“”()`/-]+[ \n]){7,39}[\w)`-]+[.?](?=\s)/g;

export const hashOf = (text) => createHash("sha256").update(text).digest("hex");

/** The pages without their queries, and the queries, each with the path of its page. */
export function holdOut(pages) {
  const everything = pages.map(({ text }) => text.replace(/\s+/g, " ")).join("\n");
  // What is said twice has no single right page, or would be left behind in this one.
  const isUnique = (query) => everything.indexOf(query) === everything.lastIndexOf(query);
  const queries = [];
  const rest = pages.map(({ path, text }) => {
    const take = (kind, written, query) => {
      queries.push({ kind, path, query });
      text = text.replace(written, "");
    };
    const [field, description] = DESCRIPTION.exec(FRONT_MATTER.exec(text)?.[0] ?? "") ?? [];
    if (description && isUnique(description)) take("descriptions", field, description);

    const sentences = (text.replace(FRONT_MATTER, "").replace(FENCE, "").match(SENTENCE) ?? [])
      .map((written) => ({ written, query: written.replace(/\s+/g, " ") }))
      .filter(({ query }) => isUnique(query))
      .sort((a, b) => hashOf(a.query).localeCompare(hashOf(b.query)));
    // A short page keeps most of its sentences.
    const most = Math.min(SENTENCES_A_PAGE, Math.floor(sentences.length / 3));
    for (const { written, query } of sentences.slice(0, most)) take("sentences", written, query);
    return { path, text };
  });
  return { pages: rest, queries };
}
