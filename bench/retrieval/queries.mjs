import { readFileSync } from "node:fs";
import { hashOf } from "./seeded.mjs";

const SENTENCES_A_PAGE = 5;
const FRONT_MATTER = /^---\n.*?\n---\n/s;
const DESCRIPTION = /^description: *["']?(.{20,}?)["']? *\n(?! )/m;
const FENCE = /^[ >]*(`{3,}|~{3,}).*?^[ >]*\1/gms;
/** Eight to forty words of plain prose, with no link or tag. It may be wrapped over lines. */
const SENTENCE = /(?<=\n\n|[.?] |[.?]\n)[A-Z](?:[\w,;'’"“”()`/-]+[ \n]){7,39}[\w)`-]+[.?](?=\s)/g;

/** Takes some of each page's own words out of it, to be queries. None is a title or a heading. */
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

/** Each line of the file has a page's path, a tab, and a question that the page answers. */
export function readQuestions(file, pages) {
  const lines = readFileSync(file, "utf8").split(/\r?\n/);
  return lines
    .filter((line) => line && !line.startsWith("#"))
    .map((line) => {
      const [path, query] = line.split("\t");
      if (query && pages.some((page) => page.path === path)) return { kind: "questions", path, query };
      throw new Error(`${file}: expected a page's path, a tab and a question, but found: ${line}`);
    });
}
