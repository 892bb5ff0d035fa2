import { readFileSync } from "node:fs";
import { join } from "node:path";

/** The folder that holds package.json. This code runs from src/common, dist/cli or dist/lib/common. */
export const packageRoot = import.meta.dirname.replace(
  /[/\\](src[/\\]common|dist[/\\](cli|lib[/\\]common))$/,
  "",
);

export function packageVersion(): string {
  return JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8")).version;
}
