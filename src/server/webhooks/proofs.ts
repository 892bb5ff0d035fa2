// The ways in which a delivery can show that its sender knows the secret.
import { createHmac } from "node:crypto";
import { unescape as percentDecode } from "node:querystring";
import { basicPassword, headerBytes, sameSecret } from "../credentials.ts";
import { type Delivery, header } from "./delivery.ts";

export type Proof = (delivery: Delivery, secret: string) => boolean;

const MINUTE = 60_000;

const hmac = (key: string | Buffer) => createHmac("sha256", key);
const isRecent = (sentMs: number, toleranceMs: number) => Math.abs(Date.now() - sentMs) <= toleranceMs;

/** The header holds `prefix` and then, in hex, an HMAC of what the host signs. */
export function signatureIn(name: string, prefix: string, signed = ({ body }: Delivery) => body): Proof {
  return (delivery, secret) => {
    const offered = header(delivery, name).toLowerCase();
    return (
      offered !== "" && sameSecret(offered, prefix + hmac(secret).update(signed(delivery)).digest("hex"))
    );
  };
}

export function secretIn(name: string): Proof {
  return (delivery, secret) => sameSecret(headerBytes(header(delivery, name)), secret);
}

export const basicAuthentication: Proof = (delivery, secret) =>
  sameSecret(basicPassword(header(delivery, "authorization")) ?? "", secret);

/** The Standard Webhooks scheme. Its secret is `whsec_` and then the key in base64. */
export const standardSignature: Proof = (delivery, secret) => {
  const timestamp = header(delivery, "webhook-timestamp");
  const key = Buffer.from(/^whsec_(.+)/.exec(secret)?.[1] ?? "", "base64");
  if (key.length === 0 || !isRecent(Number(timestamp) * 1000, 5 * MINUTE)) return false;
  const opening = `${header(delivery, "webhook-id")}.${timestamp}.`;
  const expected = `v1,${hmac(key).update(opening).update(delivery.body).digest("base64")}`;
  return header(delivery, "webhook-signature")
    .split(" ", 10)
    .some((offered) => sameSecret(offered, expected));
};

/** Covers the time but not the body. Gitee's manual has it URL-encoded; its header often is not. */
export const giteeSignature: Proof = (delivery, secret) => {
  const timestamp = header(delivery, "x-gitee-timestamp");
  if (!isRecent(Number(timestamp), 60 * MINUTE)) return false;
  const expected = hmac(secret).update(`${timestamp}\n${secret}`).digest("base64");
  return sameSecret(percentDecode(header(delivery, "x-gitee-token")), expected);
};
