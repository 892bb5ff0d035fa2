import { join } from "node:path";
import { type Zippable, zipSync } from "fflate";
import { readSettingsFile } from "../common/settings-file.ts";
import { loadDeclarations } from "./declarations.ts";

/** A pyproject.toml must stay out: daemon 0.6.3 would prefer it to requirements.txt. */
const FILES = [
  "main.py",
  "requirements.txt",
  "PRIVACY.md",
  "LICENSE",
  "dist/plugin.mjs",
  "dist/plugin.licenses.txt",
];

/** A zip holds local time, so this one is the same in every time zone. */
const MODIFIED = new Date(2000, 0, 1, 12);

/** Makes the .difypkg from the files under `root`. The same files always give the same bytes. */
export async function packPlugin(root: string): Promise<{ name: string; bytes: Uint8Array }> {
  const { manifest, paths, assets } = await loadDeclarations(root);
  const read = (path: string) => readSettingsFile(join(root, path));
  const entries: Zippable = {};
  for (const path of [...paths, ...FILES]) entries[path] = Buffer.from(await read(path));
  for (const [name, bytes] of assets) entries[`_assets/${name}`] = bytes;
  entries["README.md"] = Buffer.from(withoutLocalLinks(await read("docs/plugin.md")));
  return {
    name: `${manifest.name}-${manifest.version}.difypkg`,
    bytes: zipSync(entries, { level: 9, mtime: MODIFIED }),
  };
}

/** Dify shows the README with none of the manual's other pages beside it. */
const withoutLocalLinks = (markdown: string) => markdown.replace(/\[([^\]]+)\]\((?!https?:|#)[^)]+\)/g, "$1");
