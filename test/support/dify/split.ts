// `max_tokens` and `chunk_overlap` count characters, despite the name.
import { IndexingFailure } from "./errors.ts";
import { length, strip } from "./python.ts";

// Where a long piece is cut, best place first. A single line break is not among them.
const BREAKS = ["\n\n", "。", ". ", " ", ""];

/** Fills chunks with whole pieces; each chunk starts with as many of the last one's as the overlap allows. */
function pack(pieces, glue, { max_tokens, chunk_overlap }) {
  const ends = [0];
  for (const piece of pieces) ends.push(ends.at(-1) + length(piece) + glue.length);
  const span = (from, to) => (from === to ? 0 : ends[to] - ends[from] - glue.length);
  const chunks = [];
  let first = 0;
  for (let next = 0; next < pieces.length; next++) {
    if (span(first, next + 1) <= max_tokens) continue;
    chunks.push(pieces.slice(first, next).join(glue));
    while (first < next && (span(first, next) > chunk_overlap || span(first, next + 1) > max_tokens)) first++;
  }
  chunks.push(pieces.slice(first).join(glue));
  return chunks;
}

function keepingBreaks(text, mark) {
  if (mark === "") return { pieces: [...text], glue: "" };
  const pieces = text.split(mark);
  return {
    pieces: pieces.map((piece, index) => (index < pieces.length - 1 ? piece + mark : piece)),
    glue: "",
  };
}

/** The first cut of a piece that is too long: 1.15.0 loses its spaces, and 1.11.1 doubles other breaks. */
const firstCut = (quirks) => (text, mark) => {
  if (mark === " ") return { pieces: text.split(/ +/), glue: quirks.recutDropsSpaces ? "" : " " };
  if (mark === "" || quirks.recutDropsSpaces) return keepingBreaks(text, mark);
  return { pieces: text.split(mark).map((piece) => piece + mark), glue: mark };
};

function cutToSize(text, sizes, breaks = BREAKS, cut = keepingBreaks) {
  const best = breaks.findIndex((mark) => text.includes(mark));
  const { pieces, glue } = cut(text, breaks[best]);
  // Chunks are stripped, except where the first cut falls between bare characters.
  const tidy = (chunks) => (cut !== keepingBreaks && breaks[best] === "" ? chunks : chunks.map(strip));
  const groups = [];
  let short = [];
  for (const piece of pieces) {
    if (piece === "" || piece === "\n") continue;
    if (length(piece) < sizes.max_tokens) {
      short.push(piece);
      continue;
    }
    groups.push(tidy(pack(short, glue, sizes)), cutToSize(piece, sizes, breaks.slice(best + 1)));
    short = [];
  }
  return [...groups, tidy(pack(short, glue, sizes))].flat().filter(strip);
}

function separatorOf(written, quirks) {
  const separator = written.replaceAll("\\n", "\n");
  if (!quirks.unescapesSeparator) return separator;
  // Unescaping reads UTF-8 as Latin-1, so a separator that is not ASCII no longer matches.
  const escapes = { t: "\t", r: "\r", "\\": "\\" };
  return Buffer.from(separator)
    .toString("latin1")
    .replace(/\\([tr\\])/g, (_, letter) => escapes[letter]);
}

export function split(text, mode, sizes, quirks) {
  if (mode === "automatic") return cutToSize(text, sizes);
  const { max_tokens, chunk_overlap } = sizes;
  if (max_tokens < 50 || max_tokens > 4000) {
    throw new IndexingFailure("Custom segment length should be between 50 and 4000.");
  }
  if (chunk_overlap > max_tokens) {
    throw new IndexingFailure(
      `Got a larger chunk overlap (${chunk_overlap}) than chunk size (${max_tokens}), should be smaller.`,
    );
  }
  const separator = separatorOf(sizes.separator, quirks);
  return (separator ? text.split(separator) : [text])
    .flatMap((piece) =>
      length(piece) > max_tokens ? cutToSize(piece, sizes, BREAKS, firstCut(quirks)) : piece,
    )
    .filter(strip);
}
