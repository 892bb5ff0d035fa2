import { existsSync } from "node:fs";
import { parse } from "dotenv";
import { packageRoot } from "../common/package.ts";
import { readSettingsFile } from "../common/settings-file.ts";
import { runDebug } from "../plugin/debug.ts";
import { EXIT, interruptible } from "./exit.ts";
import { terminalLog } from "./terminal.ts";

export async function debug(): Promise<number> {
  const saved = existsSync(".env") ? parse(await readSettingsFile(".env")) : {};
  for (const [name, value] of Object.entries(saved)) process.env[name] ||= value;
  return interruptible(async (signal) => {
    await runDebug(packageRoot, terminalLog(true), signal);
    return EXIT.done;
  });
}
