import fc from "fast-check";
import { symlink } from "../support/repository.ts";

export const RUNS = { seed: 20_261_221, numRuns: 100 };

const letters = fc.constantFrom(..."abcXYZ019 -_#%?&'\"é测한😀\n\t");
const word = fc.string({ unit: letters, minLength: 1, maxLength: 6 });

/** Only a file's name has a dot, so no path is another's folder. */
export const path = fc
  .tuple(fc.array(word, { maxLength: 2 }), word, fc.constantFrom(".md", ".TXT", "..md", ".rst"))
  .map(([folders, name, ending]) => [...folders, name + ending].join("/"));

export const text = fc
  .string({ unit: "grapheme", maxLength: 30 })
  .map((rest) => `Text ${rest.replaceAll("\0", "")}\r\n`);

export const textFiles = (limits = {}) =>
  fc.dictionary(path, text, { maxKeys: 6, noNullPrototype: true, ...limits });

const bytes = fc.uint8Array({ maxLength: 20 });

/** A file that no crawl delivers. */
const unusable = fc.oneof(
  bytes.map((rest) => Buffer.from([1, 0, ...rest])),
  bytes.map((rest) => Buffer.from([0x89, 0x50, 0x4e, 0x47, ...rest])),
  text.map((rest) => Buffer.concat([Buffer.from("caf\xe9 ", "latin1"), Buffer.from(rest)])),
  fc.constantFrom("", " \n"),
  path.map(symlink),
);

export const unusableFiles = fc.dictionary(
  path.map((name) => `${name}.bad`),
  unusable,
  { maxKeys: 5 },
);
