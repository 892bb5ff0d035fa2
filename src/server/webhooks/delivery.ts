import type { IncomingHttpHeaders } from "node:http";
import { parse } from "node:querystring";

/** One request from a git host, with its body exactly as it was sent. */
export interface Delivery {
  headers: IncomingHttpHeaders;
  body: Buffer;
}

export function header({ headers }: Delivery, name: string): string {
  return String(headers[name] ?? "");
}

/** The event's JSON: the body, or the `payload` field of a form. */
export function payloadOf({ body }: Delivery): Buffer {
  if (body.toString("latin1", 0, 8) !== "payload=") return body;
  return Buffer.from(String(parse(body.toString(), "&", "=", { maxKeys: 1 }).payload));
}
