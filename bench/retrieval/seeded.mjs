import { createHash } from "node:crypto";

export const hashOf = (text) => createHash("sha256").update(text).digest("hex");

/** One of `items`, always the same for the same seed. */
export const pick = (items, seed) => items[Number.parseInt(hashOf(seed).slice(0, 8), 16) % items.length];
