import { createHash, timingSafeEqual } from "node:crypto";

const digest = (data: string | Buffer) => createHash("sha256").update(data).digest();

/** Compares in constant time. Comparing digests keeps the secret's length out of the timing too. */
export function sameSecret(offered: string | Buffer, expected: string | Buffer): boolean {
  return timingSafeEqual(digest(offered), digest(expected));
}

/** Node reads a header as Latin-1, whatever was sent. This gives the bytes back. */
export const headerBytes = (value: string): Buffer => Buffer.from(value, "latin1");

/** The password in an Authorization header of the Basic scheme. The user name is not looked at. */
export function basicPassword(authorization: string | undefined): Buffer | undefined {
  const [, encoded = ""] = /^Basic +(\S+)$/i.exec(authorization ?? "") ?? [];
  const login = Buffer.from(encoded, "base64");
  return login.includes(":") ? login.subarray(login.indexOf(":") + 1) : undefined;
}
