import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { scratch } from "./scratch.ts";
import { setEnvironment } from "./settings.ts";

/** Lists the git commands that the product runs. `before` is shell code that runs ahead of each. */
export function spyOnGit(before = "") {
  const folder = scratch();
  const log = join(folder, "log");
  const git = execFileSync("sh", ["-c", "command -v git"]).toString().trim();
  writeFileSync(log, "");
  const script = `#!/bin/sh\necho "$*" >> '${log}'\n${before}\nexec '${git}' "$@"\n`;
  writeFileSync(join(folder, "git"), script, { mode: 0o755 });
  setEnvironment({ PATH: folder + delimiter + process.env.PATH });
  return { commands: () => readFileSync(log, "utf8").split("\n").slice(0, -1) };
}
