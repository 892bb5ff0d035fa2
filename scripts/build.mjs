// Builds dist/: the command, the plugin's bundle, the status page and, without --quick, the typed library.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const { dependencies } = JSON.parse(readFileSync(`${root}package.json`, "utf8"));

/** What every crawl and sync loads. One file loads much sooner than the hundreds that these are made of. */
const BUNDLED_IN_COMMAND = [
  "commander",
  "env-paths",
  "p-limit",
  "picomatch",
  "proper-lockfile",
  "undici",
  "zod",
];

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

/** The licences of the packages in a bundle, which must travel with it. */
function licencesOf({ inputs }) {
  const folders = Object.keys(inputs).flatMap(
    (path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  const notices = [...new Set(folders)].sort().map((folder) => {
    const read = (file) => readFileSync(`${root}${folder}/${file}`, "utf8");
    const { name, version, license } = JSON.parse(read("package.json"));
    const files = readdirSync(root + folder).filter((file) => /^licen[cs]e/i.test(file));
    return [`== ${name} ${version} (${license})`, ...files.map(read)].join("\n\n");
  });
  return notices.join("\n\n");
}

rmSync(`${root}dist`, { recursive: true, force: true });
const [plugin] = await Promise.all([
  build({
    ...shared,
    entryPoints: ["src/plugin/main.ts"],
    outfile: "dist/plugin.mjs",
    metafile: true,
    // The bundle names its sources. With links left alone, the names are the same on every machine.
    preserveSymlinks: true,
  }),
  build({
    ...shared,
    entryPoints: ["src/cli/main.ts", "src/cli/action.ts"],
    outdir: "dist/cli",
    splitting: true,
    // Less to parse at every start. Names stay, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    external: Object.keys(dependencies).filter((name) => !BUNDLED_IN_COMMAND.includes(name)),
  }),
]);
writeFileSync(`${root}dist/plugin.licenses.txt`, licencesOf(plugin.metafile));

const page = await build({
  absWorkingDir: root,
  entryPoints: [
    { in: "src/server/page/browser/index.html", out: "index" },
    { in: "src/server/page/browser/main.tsx", out: "page" },
    { in: "src/server/page/browser/styles/page.css", out: "page" },
    { in: "_assets/icon.svg", out: "icon" },
  ],
  outdir: "dist/page",
  loader: { ".html": "copy", ".svg": "copy" },
  bundle: true,
  minify: true,
  metafile: true,
  preserveSymlinks: true,
  logLevel: "warning",
});
writeFileSync(`${root}dist/page/licenses.txt`, licencesOf(page.metafile));

if (!process.argv.includes("--quick")) {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "--project", "tsconfig.lib.json"], { cwd: root, stdio: "inherit" });
}
