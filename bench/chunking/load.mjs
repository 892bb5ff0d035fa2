// What the benchmarks of chunks share.
import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { importTypeScript } from "../import-typescript.mjs";

export const product = await importTypeScript(
  "src/content/document/leave-out.ts",
  "src/content/document/render.ts",
  "src/content/document/shape.ts",
  "test/content/document/stored.ts",
);

export const DEFAULT_SHAPE = {
  chunking: "structure",
  chunkSize: product.DEFAULT_CHUNK_SIZE,
  parentChild: false,
  images: "link",
};

/** A web address of the usual length, since links take room in a chunk. */
export const linkTo = (path) => `https://git.example/acme/handbook/blob/main/${path}`;

/** The Markdown pages in a folder, by path, leaving out those that start with one of `without`. */
export function readPages(folder, without = []) {
  return readdirSync(folder, { recursive: true })
    .map((path) => path.replaceAll(sep, "/"))
    .filter((path) => /\.mdx?$/.test(path) && !without.some((start) => path.startsWith(start)))
    .sort()
    .map((path) => ({ path, text: readFileSync(join(folder, path), "utf8").replace(/^\ufeff|\r/g, "") }));
}
