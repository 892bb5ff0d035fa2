// The installed plugin. Dify's daemon starts it through main.py and talks to it over stdio.
import { delimiter } from "node:path";
import { lineLimit, readLines } from "./lines.ts";
import { serve } from "./serve.ts";
import { Wire } from "./wire.ts";

const { INSTALL_METHOD = "local", DIFY_GIT_LOCAL_ROOTS = "" } = process.env;
if (INSTALL_METHOD !== "local") {
  console.error(
    `INSTALL_METHOD is ${INSTALL_METHOD}, but this plugin needs a self-hosted Dify's local runtime. ` +
      "For the debug socket, run `dify-git debug`.",
  );
  process.exit(2);
}

const wire = new Wire(process.stdout, lineLimit(process.env));
const localRoots = DIFY_GIT_LOCAL_ROOTS.split(delimiter)
  .map((root) => root.trim())
  .filter(Boolean);

// This process serves every workspace, so it outlives a fault. Whose secrets the message holds is unknown here.
process.on("uncaughtException", (error) => {
  wire.log("error", `Unexpected ${error?.name} ${/^\s+(at .*)/m.exec(error?.stack ?? "")?.[1] ?? ""}`);
});
// Exiting, unlike being killed, stops git and removes the files that hold keys.
for (const name of ["SIGINT", "SIGTERM"]) process.on(name, () => process.exit());

await serve(readLines(process.stdin), { wire, access: { localRoots }, log: wire.log.bind(wire) });
process.exit();
