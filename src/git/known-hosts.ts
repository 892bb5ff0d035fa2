import { DifyGitError } from "../common/errors.ts";
import { tidy } from "../common/words.ts";

const KEY_TYPE = /^(ssh-|ecdsa-|sk-)/;

/** How many length-prefixed fields each type of public key has. */
const FIELDS: [type: RegExp, fields: number][] = [
  [/^ssh-ed25519$/, 2],
  [/^(ssh-rsa|ecdsa-sha2-nistp\d+)$/, 3],
];

/** One entry a line, also when a one-line field has turned the line breaks into spaces or dropped them. */
export function restoreKnownHosts(pasted: string): string {
  const words = tidy(pasted).split(/(?:\s|\\[rn])+/);
  let entries = "";
  for (let at = 1; at < words.length - 1; at++) {
    const [marker = "", hosts, type = "", data = ""] = [-2, -1, 0, 1].map((step) => words[at + step]);
    if (!hosts || !KEY_TYPE.test(type) || !data.startsWith("AAAA")) continue;
    const length = keyLength(type, data);
    if (length === 0) continue;
    entries += `${marker.startsWith("@") ? `${marker} ` : ""}${hosts} ${type} ${data.slice(0, length)}\n`;
    words[at + 1] = data.slice(length);
  }
  if (entries) return entries;
  throw new DifyGitError(
    "InvalidCredential",
    "The known hosts could not be read. Paste the lines that `ssh-keyscan <host>` prints.",
  );
}

/** Where the key ends in `data`, which may run on into the next entry's host. */
function keyLength(type: string, data: string): number {
  const bytes = Buffer.from(data, "base64");
  let fields = FIELDS.find(([pattern]) => pattern.test(type))?.[1];
  if (!fields) return data.length;
  let end = 0;
  for (; fields > 0 && end + 4 <= bytes.length; fields--) end += 4 + bytes.readUInt32BE(end);
  return Math.ceil(end / 3) * 4;
}
