// What the benchmarks of chunks share. Node 20 cannot import TypeScript, so it is bundled first.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";

const MODULES = [
  "src/content/document/leave-out.ts",
  "src/content/document/render.ts",
  "src/content/document/shape.ts",
  "test/content/document/stored.ts",
];

async function load() {
  const folder = mkdtempSync(join(tmpdir(), "dify-git-bench-"));
  const outfile = join(folder, "document.mjs");
  try {
    await build({
      stdin: {
        contents: MODULES.map((path) => `export * from "./${path}";`).join("\n"),
        resolveDir: fileURLToPath(new URL("../..", import.meta.url)),
      },
      bundle: true,
      platform: "node",
      format: "esm",
      banner: {
        js: 'import { createRequire as from } from "node:module"; const require = from(import.meta.url);',
      },
      outfile,
    });
    return await import(pathToFileURL(outfile));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const product = await load();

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
