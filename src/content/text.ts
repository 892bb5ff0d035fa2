import { decodeUnicode } from "../common/unicode.ts";
import type { Skip } from "./skips.ts";

export interface Text {
  text: string;
  /** The fallback encoding, if it was needed. */
  encoding?: string;
}

/** Formats that may hold no NUL. They count only in a file that is not valid UTF-8 anyway. */
const MAGIC = [
  "%PDF-",
  "\x89PNG",
  "GIF87a",
  "GIF89a",
  "\xff\xd8\xff",
  "PK\x03\x04",
  "\x1f\x8b",
  "\x7fELF",
  "\xfd7zXZ",
  "7z\xbc\xaf",
  "Rar!\x1a",
  "\xd0\xcf\x11\xe0",
];

const MARKS: [mark: string, encoding: string][] = [
  ["\xff\xfe\0\0", "utf-32"],
  ["\0\0\xfe\xff", "utf-32"],
  ["\xef\xbb\xbf", "utf-8"],
  ["\xff\xfe", "utf-16le"],
  ["\xfe\xff", "utf-16be"],
];

/** Decides by the whole file whether it is text, and never guesses its encoding. */
export async function toText(bytes: Buffer, fallback?: string): Promise<Text | { skip: Skip }> {
  const unicode = decodeUnicode(bytes);
  if (unicode !== undefined && !unicode.includes("\0")) {
    const asciiPdf = unicode.startsWith("%PDF-") && unicode.trimEnd().endsWith("%%EOF");
    return asciiPdf ? { skip: { reason: "binary" } } : unlessBlank({ text: unicode });
  }
  const head = bytes.toString("latin1", 0, 8);
  // A byte-order mark outranks the fallback, which would garble a damaged Unicode file.
  const encoding = MARKS.find(([mark]) => head.startsWith(mark))?.[1] ?? fallback;
  const wide = /^utf-?(16|32)/i.test(encoding ?? "");
  if (MAGIC.some((magic) => head.startsWith(magic)) || (bytes.includes(0) && !wide)) {
    return { skip: { reason: "binary" } };
  }
  const decoded = (await import("./encodings.ts")).decodeLegacy(bytes, encoding);
  return "skip" in decoded ? decoded : unlessBlank(decoded);
}

function unlessBlank(decoded: Text): Text | { skip: Skip } {
  return /\S/.test(decoded.text) ? decoded : { skip: { reason: "empty" } };
}
