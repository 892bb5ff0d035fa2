// A state file is a line of JSON, a line for each thousand documents, and a line with the CRC-32 of all that.
// The checksum finds more kinds of damage than a schema would, and far sooner.
import { crc32 } from "node:zlib";
import { inBatches } from "../common/parallel.ts";
import type { Owned } from "./owned.ts";

const CHECKSUM_LENGTH = 9;
const checksum = (crc: number) => `${crc.toString(16).padStart(8, "0")}\n`;

/** Most documents are available and ordinary, and need only three values. */
type Row = [id: string, path: string, fingerprint: string] | Owned;

function toRow(document: Owned): Row {
  const { id, path, fingerprint, status, oddName, piped, mislabelled, namesake } = document;
  return status !== "available" || oddName || piped || mislabelled || namesake
    ? document
    : [id, path, fingerprint];
}

function fromRow(row: Row): Owned {
  return Array.isArray(row) ? { id: row[0], path: row[1], fingerprint: row[2], status: "available" } : row;
}

export function* encodeState(header: object, documents: Owned[]): Generator<string> {
  let crc = 0;
  function line(value: object): string {
    const text = `${JSON.stringify(value)}\n`;
    crc = crc32(text, crc);
    return text;
  }
  yield line(header);
  for (const batch of inBatches(documents, 1000)) yield line(batch.map(toRow));
  yield checksum(crc);
}

/** Nothing if the file is damaged. A run with nothing to do never needs the documents. */
export function decodeState<Header>(bytes: Buffer): { header: Header; documents(): Owned[] } | undefined {
  const body = bytes.subarray(0, -CHECKSUM_LENGTH);
  if (body.length === 0 || bytes.toString("latin1", body.length) !== checksum(crc32(body))) return undefined;
  const parseLine = (start: number) => JSON.parse(body.toString("utf8", start, body.indexOf("\n", start)));
  const nextLine = (start: number) => body.indexOf("\n", start) + 1;
  function documents(): Owned[] {
    const all: Owned[] = [];
    for (let start = nextLine(0); start < body.length; start = nextLine(start)) {
      for (const row of parseLine(start)) all.push(fromRow(row));
    }
    return all;
  }
  return { header: parseLine(0), documents };
}
