import { isUtf8 } from "node:buffer";

export interface TreeEntry {
  /** As git has it. In a name that is not UTF-8, bytes outside ASCII are written as %XX. */
  path: string;
  blob: string;
  kind: "file" | "symlink" | "submodule";
}

/** Splits `-z` output. */
export function splitRecords(output: Buffer): string[] {
  const records = isUtf8(output)
    ? output.toString().split("\0")
    : output.toString("latin1").split("\0").map(decode);
  return records.slice(0, -1);
}

function decode(latin1: string): string {
  const bytes = Buffer.from(latin1, "latin1");
  if (isUtf8(bytes)) return bytes.toString();
  return latin1.replace(/[\x80-\xff]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** Reads `ls-tree -r -z`, whose records are `<mode> <type> <object>\t<path>`. */
export function parseTree(output: Buffer): TreeEntry[] {
  return splitRecords(output).map((record) => {
    const tab = record.indexOf("\t");
    return {
      path: record.slice(tab + 1),
      blob: record.slice(record.lastIndexOf(" ", tab) + 1, tab),
      kind: record.startsWith("120000") ? "symlink" : record.startsWith("160000") ? "submodule" : "file",
    };
  });
}
