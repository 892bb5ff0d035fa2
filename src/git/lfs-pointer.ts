import { sha256 } from "../common/hash.ts";

export interface LfsPointer {
  oid: string;
  size: number;
}

/** `unavailable` is for good; after an `error` it is worth trying again. */
export type LfsResult = { bytes: Buffer } | { unavailable: string } | { error: string };

const LONGEST_POINTER = 1024;
const POINTER =
  /^version https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/v1\r?\n(?:ext-.*\r?\n)*oid sha256:([\da-f]{64})\r?\nsize (\d+)\s*$/;

export function parseLfsPointer(bytes: Buffer): LfsPointer | undefined {
  if (bytes.length > LONGEST_POINTER) return undefined;
  const [, oid, size] = POINTER.exec(bytes.toString("latin1")) ?? [];
  return oid ? { oid, size: Number(size) } : undefined;
}

export function verified(pointer: LfsPointer, bytes: Buffer): LfsResult {
  return sha256(bytes) === pointer.oid ? { bytes } : { error: "its LFS content does not match its hash" };
}
