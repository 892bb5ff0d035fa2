// `<blob>:<shape>`, then `+<setting>` for each setting without which the file would have been skipped.
// A stored format: see docs/formats.md.

export function fingerprint(blob: string, shape: string, needs: string[] = []): string {
  return [`${blob}:${shape}`, ...needs].join("+");
}

/** Matches no file, so the document is sent again until a run has seen it through. */
export function unsettled(stored: string): string {
  return fingerprint(blobOf(stored), "pending");
}

export function blobOf(stored: string): string {
  return stored.slice(0, Math.max(stored.indexOf(":"), 0));
}

/** A setting that a file never needed may change without sending it again. */
export function fits(stored: string, blob: string, shape: string, granted: () => string[]): boolean {
  const plain = `${blob}:${shape}`;
  if (stored === plain) return true;
  const [base, ...needs] = stored.split("+");
  return base === plain && needs.every((need) => granted().includes(need));
}
