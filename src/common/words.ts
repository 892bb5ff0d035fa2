export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

export function formatSize(bytes: number): string {
  if (bytes < 1024) return count(bytes, "byte");
  return bytes < 1024 ** 2 ? `${(bytes / 1024).toFixed(1)} KiB` : `${(bytes / 1024 ** 2).toFixed(1)} MiB`;
}

/** Names what exists, without letting a long list bury the message. */
export function someOf(names: Iterable<string>, most = 20): string {
  const all = [...names];
  const rest = all.length > most ? ` and ${all.length - most} more` : "";
  return all.length === 0 ? "none" : all.slice(0, most).join(", ") + rest;
}

const QUOTES = ['""', "''", "``", "“”", "‘’", "「」", "<>"];

/** A field without the spaces, invisible marks and quotes that come along when it is pasted. */
export function tidy(typed: string | undefined): string {
  const text = (typed ?? "").replace(/[\u200b\u200e\u200f\u202a\u202c]/g, "").trim();
  const quoted = text.length > 1 && QUOTES.includes(`${text.at(0)}${text.at(-1)}`);
  return quoted ? text.slice(1, -1).trim() : text;
}
