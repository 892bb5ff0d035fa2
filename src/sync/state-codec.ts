// A state file is a line of JSON, a line for each thousand documents, and a line with the CRC-32 of all that.
// The checksum finds more kinds of damage than a schema would, and far sooner.
import { crc32 } from "node:zlib";
import { inBatches } from "../common/parallel.ts";
import type { Owned } from "./owned.ts";

const NEWLINE = 0x0a;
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

/** Documents that a run does not look at. Most stay in the lines that they were read in. */
export interface Unread {
  lines: Buffer[];
  documents: Owned[];
}

export function* encodeState(
  header: object,
  documents: Owned[],
  unread?: Unread,
): Generator<string | Buffer> {
  let crc = 0;
  function counted<Line extends string | Buffer>(line: Line): Line {
    crc = crc32(line, crc);
    return line;
  }
  yield counted(`${JSON.stringify(header)}\n`);
  yield counted(Buffer.concat(unread?.lines ?? []));
  for (const batch of inBatches(documents.concat(unread?.documents ?? []), 1000)) {
    yield counted(`${JSON.stringify(batch.map(toRow))}\n`);
  }
  yield checksum(crc);
}

/** Nothing if the file is damaged. */
export function decodeState<Header>(bytes: Buffer): { header: Header; lines: Buffer[] } | undefined {
  const body = bytes.subarray(0, -CHECKSUM_LENGTH);
  if (body.at(-1) !== NEWLINE || bytes.toString("latin1", body.length) !== checksum(crc32(body)))
    return undefined;
  const lines: Buffer[] = [];
  for (let start = 0, end = 0; start < body.length; start = end) {
    end = body.indexOf(NEWLINE, start) + 1;
    lines.push(body.subarray(start, end));
  }
  return { header: JSON.parse(String(lines.shift())), lines };
}

/** The documents of these paths, or all. Only lines that mention one of the paths are parsed. */
export function readDocuments(lines: Buffer[], paths?: string[]): { documents: Owned[]; unread: Unread } {
  const documents: Owned[] = [];
  const unread: Unread = { lines: [], documents: [] };
  const quoted = paths?.map((path) => JSON.stringify(path));
  for (const line of lines) {
    if (quoted && !quoted.some((path) => line.includes(path))) {
      unread.lines.push(line);
      continue;
    }
    for (const document of (JSON.parse(line.toString()) as Row[]).map(fromRow)) {
      (!paths || paths.includes(document.path) ? documents : unread.documents).push(document);
    }
  }
  return { documents, unread };
}
