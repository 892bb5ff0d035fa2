const pending = new Set<() => void>();

process.once("exit", () => {
  for (const cleanUp of pending) cleanUp();
});

/** Runs `cleanUp` if the process exits first. The returned function withdraws it. */
export function atExit(cleanUp: () => void): () => void {
  pending.add(cleanUp);
  return () => pending.delete(cleanUp);
}
