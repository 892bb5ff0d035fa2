// Builds dist/: the command, the plugin's bundle and, unless --quick is given, the library with its types.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const { dependencies } = JSON.parse(readFileSync(`${root}package.json`, "utf8"));

/** What every crawl and sync loads. One file loads much sooner than the hundreds that these are made of. */
const BUNDLED_IN_COMMAND = ["commander", "env-paths", "p-limit", "picomatch", "proper-lockfile", "zod"];

const shared = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  format: "esm",
  target: "node20",
  logLevel: "warning",
  // Bundled CommonJS still calls require for Node's own modules.
  banner: {
    js: 'import { createRequire as __requireFrom } from "node:module"; const require = __requireFrom(import.meta.url);',
  },
};

rmSync(`${root}dist`, { recursive: true, force: true });
await Promise.all([
  build({
    ...shared,
    entryPoints: ["src/cli/main.ts"],
    outdir: "dist/cli",
    splitting: true,
    external: Object.keys(dependencies).filter((name) => !BUNDLED_IN_COMMAND.includes(name)),
  }),
]);
if (!process.argv.includes("--quick")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "--project", "tsconfig.lib.json"], { cwd: root, stdio: "inherit" });
}
