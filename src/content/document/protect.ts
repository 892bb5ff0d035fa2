// Dify alters or acts on some text whatever the rule says. Both steps here come before
// anything is measured, so a chunk is stored exactly as it was sent.

/** Has no width, and keeps Dify from recognising the pair of characters that it stands between. */
const JOINER = "\u2060";

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what Dify removes
const REMOVED = /[\x00-\x08\x0e-\x1f\x7f¿\ufffe]|\p{Surrogate}/gu;
const REMOTE_IMAGE = /!\[[^[\]\n]*\]\(https?:\/\//iy;

/** Drops what Dify would drop, and leaves at most two empty lines in a row: more than that is a separator. */
export function normalise(text: string): string {
  return text
    .replace(/\r\n?|[\v\f\x85]/g, "\n")
    .replace(REMOVED, "")
    .replace(/\n{4,}/g, "\n\n\n");
}

/** Respells what Dify would damage or download. No line is added or removed. */
export function protect(text: string, keepRemoteImages = false): string {
  const respelt = text
    .replace(/<(?=\|)|\|(?=>)/g, `$&${JOINER}`)
    .replace(/[ï¾]/g, (char) => char.normalize("NFKD"));
  if (!respelt.includes("![")) return respelt;
  return respelt.replace(/!\[[^\n]*/g, (line) => hideImages(line, keepRemoteImages));
}

/** Dify takes any `![` with a later `](` on its line for an image, in code too. */
function hideImages(line: string, keepRemote: boolean): string {
  const lastTarget = line.lastIndexOf("](");
  return line.replaceAll("![", (opening, at: number) => {
    REMOTE_IMAGE.lastIndex = at;
    return at > lastTarget || (keepRemote && REMOTE_IMAGE.test(line)) ? opening : `!${JOINER}[`;
  });
}
