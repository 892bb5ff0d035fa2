import { delimiter } from "node:path";
import { lineLimit, readLines } from "./lines.ts";
import { serve } from "./serve.ts";
import { Wire } from "./wire.ts";

/** Serves every workspace of the daemon that started this process, until it closes our input. */
export function runInstalled(): Promise<void> {
  const wire = new Wire(process.stdout, lineLimit(process.env));
  const localRoots = (process.env.DIFY_GIT_LOCAL_ROOTS ?? "")
    .split(delimiter)
    .map((root) => root.trim())
    .filter(Boolean);
  // A stray fault must not end the others' requests. Its message is left out: whose secrets to mask is unknown.
  process.on("uncaughtException", (error) => {
    wire.log("error", `Unexpected ${error?.name} ${/^\s+(at .*)/m.exec(error?.stack ?? "")?.[1] ?? ""}`);
  });
  return serve(readLines(process.stdin), { wire, access: { localRoots }, log: wire.log.bind(wire) });
}
