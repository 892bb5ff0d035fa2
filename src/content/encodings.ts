import { analyse } from "chardet";
import iconv from "iconv-lite";
import { DifyGitError } from "../common/errors.ts";
import type { Skip } from "./skips.ts";

/** Enough to recognise an encoding by. */
const SAMPLE_BYTES = 16 * 1024;

const isKnown = (encoding: string): boolean =>
  iconv.encodingExists(encoding) && !/^(base64|hex)$/i.test(encoding);

export function checkEncoding(encoding: string): void {
  if (isKnown(encoding)) return;
  throw new DifyGitError(
    "InvalidSetting",
    `Unknown encoding: ${encoding}. Use a name such as gbk, big5, shift_jis, euc-kr or windows-1252.`,
  );
}

/** Decodes a file that is not UTF-8, but only if every byte is valid in the stated encoding. */
export function decodeLegacy(
  bytes: Buffer,
  encoding?: string,
): { text: string; encoding: string } | { skip: Skip } {
  if (encoding && isKnown(encoding)) {
    const text = iconv.decode(bytes, encoding);
    if (text.includes("\0")) return { skip: { reason: "binary" } };
    // iconv passes over what is wrong in UTF-16: half a pair, or half a character.
    const cutShort = /^utf-?16/i.test(encoding) && bytes.length % 2 === 1;
    if (!cutShort && !/[\ufffd\p{Surrogate}]/u.test(text)) return { text, encoding };
  }
  const start = Math.max(0, bytes.findIndex((byte) => byte > 0x7f) - 256);
  // chardet proposes these two even for bytes that rule them out.
  const guesses = analyse(bytes.subarray(start, start + SAMPLE_BYTES));
  const likely = guesses.find(({ name }) => name !== "ASCII" && name !== "UTF-8")?.name;
  const facts = [
    encoding && (isKnown(encoding) ? `not valid ${encoding}` : `unknown encoding ${encoding}`),
    likely && `probably ${likely}`,
    "set the encoding option, or git's encoding attribute",
  ];
  return { skip: { reason: "encoding", detail: facts.filter(Boolean).join("; ") } };
}
