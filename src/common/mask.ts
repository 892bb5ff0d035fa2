export type Mask = (text: string) => string;

/** How the large hosts' tokens start. */
export const TOKEN_PREFIX = /\b(gh[pousr]_|github_pat_|gl[a-z]{2,4}-|ATAT|ATCT|BBDC-)/;
const MISPLACED_SECRET = new RegExp(`(${TOKEN_PREFIX.source}|-----BEGIN).*`, "s");

/** Hides each secret as typed, and in the forms that a URL or a header gives it. */
export function maskFor(secrets: readonly (string | undefined)[]): Mask {
  const forms = secrets
    .flatMap((secret) => (secret?.trim() ? formsOf(secret.trim()) : []))
    .sort((a, b) => b.length - a.length);
  return (text) =>
    forms
      .reduce((masked, form) => masked.replaceAll(form, "***"), text)
      .replace(/(:\/\/)[^\s/@]+@/g, "$1***@");
}

function formsOf(secret: string): string[] {
  const bytes = Buffer.from(secret);
  const keyLines = secret.split(/\s+/).filter((line) => line.length >= 16);
  return [secret, encodeURIComponent(bytes.toString()), bytes.toString("base64"), ...keyLines];
}

/** For an address that could not be parsed: hides every part that might be a secret. */
export function maskAddress(typed: string): string {
  const at = typed.lastIndexOf("@");
  const scheme = /^[a-z+]{1,12}:\/\//i.exec(typed)?.[0] ?? "";
  const shown =
    at < 0 ? typed.replace(/(\/\/[^/:]{0,200}:)[^/]*/, "$1***") : `${scheme}***${typed.slice(at)}`;
  return shown.replace(/\?.*/s, "?***").replace(MISPLACED_SECRET, "***").slice(0, 200);
}
