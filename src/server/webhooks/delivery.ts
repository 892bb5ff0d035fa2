import type { IncomingHttpHeaders } from "node:http";

/** One request from a git host, with its body exactly as it was sent. */
export interface Delivery {
  headers: IncomingHttpHeaders;
  body: Buffer;
}

export function header({ headers }: Delivery, name: string): string {
  return String(headers[name] ?? "");
}

const FIELD = "payload=";
const [PLUS, PERCENT, SPACE] = [0x2b, 0x25, 0x20];
const HEX_DIGITS = Int8Array.from({ length: 256 }, (_, byte) => {
  return "0123456789abcdef".indexOf(String.fromCharCode(byte).toLowerCase());
});

/** The event's JSON: the body, or the `payload` field of a form. */
export function payloadOf({ body }: Delivery): Buffer {
  if (body.toString("latin1", 0, FIELD.length) !== FIELD) return body;
  const end = body.indexOf("&");
  return decodeField(body.subarray(FIELD.length, end < 0 ? undefined : end));
}

/** This runs before the sender is known, and Node's own parser takes gigabytes over a large field of "+". */
function decodeField(field: Buffer): Buffer {
  const decoded = Buffer.alloc(field.length);
  const digitAt = (index: number) => HEX_DIGITS[field[index] ?? 0] ?? -1;
  let length = 0;
  for (let index = 0; index < field.length; index++) {
    const byte = field[index] ?? 0;
    if (byte === PERCENT && digitAt(index + 1) >= 0 && digitAt(index + 2) >= 0) {
      decoded[length++] = digitAt(index + 1) * 16 + digitAt(index + 2);
      index += 2;
    } else {
      decoded[length++] = byte === PLUS ? SPACE : byte;
    }
  }
  return decoded.subarray(0, length);
}
