import { CLOSING } from "./plain.ts";

/** What a chunk may end with, best first: a line, a sentence, a clause, a word. */
const ENDINGS = [
  /\S(?=[ \t]*\n)/g,
  /[.!?]["')\]]?(?=\s)|[。！？]+[」』”）]?/g,
  /[,;:](?=\s)|[，、；：]/g,
  /\S(?=\s)/g,
];

/** Enough of what follows a break to tell it from others, and too little for most edits to touch. */
const SIGNATURE = 24;
const SPACE = /\s*/y;

export interface Range {
  start: number;
  end: number;
}

/**
 * Where the chunk that starts a range should end, given room for only part of the range.
 * `canEnd` rules out places inside whatever is to be kept whole.
 */
export function bestBreak(
  text: string,
  { start, end }: Range,
  room: number,
  canEnd: (at: number) => boolean,
): number | undefined {
  const view = text.slice(start, start + room + 1);
  // A scrap on either side of the break would be a chunk that says nothing.
  const isRoomy = (at: number) => at - start >= room / 3 && end - at >= room / 4;
  let cramped: number | undefined;
  for (const ending of ENDINGS) {
    const places = [...view.matchAll(ending)]
      .map((match) => start + match.index + match[0].length)
      .filter((at) => at - start <= room && canEnd(at));
    const roomy = places.filter(isRoomy).map((at) => ({ at, merit: meritOf(text, at) }));
    if (roomy.length > 0) return roomy.reduce((best, next) => (next.merit >= best.merit ? next : best)).at;
    cramped = Math.max(cramped ?? 0, places.at(-1) ?? 0) || undefined;
  }
  return cramped;
}

/** The last resort, for a word longer than a chunk. A character stays whole, with its marks if it can. */
export function forcedBreak(text: string, start: number, room: number): number {
  const view = text.slice(start + room - 8, start + room + 2);
  const starts = [...view.matchAll(/[^\p{Mark}\p{Surrogate}]/gu)].filter(({ index }) => index <= 8);
  const at = start + room - 8 + (starts.at(-1)?.index ?? 8);
  return /[\udc00-\udfff]/.test(text.charAt(at)) ? at - 1 : at;
}

/** Where text goes on after a break. A new line keeps its indentation. */
export function resume(text: string, at: number): number {
  SPACE.lastIndex = at;
  const space = SPACE.exec(text)?.[0] ?? "";
  return at + (space.lastIndexOf("\n") + 1 || space.length);
}

/**
 * Ties are settled by the text after the break and not by its position, so the same breaks win
 * after an edit has moved them, and the chunks between them need no new embedding.
 */
function meritOf(text: string, at: number): number {
  const next = resume(text, at);
  const after = text.slice(next, next + 80).split("\n", 1)[0] ?? "";
  const gap = text.slice(at, next);
  const before = text.charAt(at - 1);
  const indent = Math.min(after.length - after.trimStart().length, 16);
  const layout =
    (gap.indexOf("\n") < gap.lastIndexOf("\n") ? 20 : 0) +
    (/[.!?。！？]/.test(before) && gap === "\n" ? 1 : 0) -
    (/[:：{([]/.test(before) || CLOSING.test(after) ? 20 : 0) -
    indent;
  return layout + fraction(after.trimStart().slice(0, SIGNATURE));
}

/** FNV-1a, scaled to between 0 and 1. */
function fraction(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0) / 2 ** 32;
}
