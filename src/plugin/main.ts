// The entry of dist/plugin.mjs, which main.py starts. INSTALL_METHOD means what it does in every Dify plugin.
import { dirname } from "node:path";
import { DifyGitError, messageOf } from "../common/errors.ts";
import { printable } from "../common/log.ts";
import { runInstalled } from "./stdio.ts";

const say = (line: string) => console.error(printable(line));

async function run(method: string): Promise<void> {
  if (method === "local") return runInstalled();
  if (method === "remote") {
    const { runDebug } = await import("./debug.ts");
    return runDebug(dirname(import.meta.dirname), (_, message) => say(message), new AbortController().signal);
  }
  throw new DifyGitError(
    "InvalidSetting",
    `INSTALL_METHOD is ${method}, but this plugin runs only in a self-hosted Dify's local runtime.`,
  );
}

// Exiting, unlike being killed, stops git and removes the files that hold keys.
for (const name of ["SIGINT", "SIGTERM"]) process.on(name, () => process.exit());
await run(process.env.INSTALL_METHOD || "local").catch((error) => {
  say(`Error: ${messageOf(error)}`);
  process.exitCode = 1;
});
process.exit();
