import { isUtf8 } from "node:buffer";

const UTF8_MARK = [0xef, 0xbb, 0xbf];

const startsWith = (bytes: Buffer, mark: number[]) => mark.every((byte, index) => bytes[index] === byte);

/** Decodes what needs no guess: UTF-8, and UTF-16 with a byte-order mark. The mark is dropped. */
export function decodeUnicode(bytes: Buffer): string | undefined {
  if (isUtf8(bytes)) return bytes.toString("utf8", startsWith(bytes, UTF8_MARK) ? UTF8_MARK.length : 0);
  const littleEndian = startsWith(bytes, [0xff, 0xfe]);
  if (!littleEndian && !startsWith(bytes, [0xfe, 0xff])) return undefined;
  try {
    return new TextDecoder(littleEndian ? "utf-16le" : "utf-16be", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
