import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";

/** The exports of these modules, given from the project's root. Node 20 needs them bundled first. */
export async function importTypeScript(...paths) {
  const folder = mkdtempSync(join(tmpdir(), "dify-git-bench-"));
  const outfile = join(folder, "bundle.mjs");
  try {
    await build({
      stdin: {
        contents: paths.map((path) => `export * from "./${path}";`).join("\n"),
        resolveDir: fileURLToPath(new URL("..", import.meta.url)),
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
