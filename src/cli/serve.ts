import { setFlagsFromString } from "node:v8";
import { DifyGitError } from "../common/errors.ts";
import { jsonLog, type Logger } from "../server/log.ts";
import { startSidecar } from "../server/sidecar.ts";
import { EXIT } from "./exit.ts";

/** Docker kills a container ten seconds after asking it to stop. */
const PATIENCE_MS = 7000;
const LAST_WORDS_MS = 2500;

interface Flags {
  config: string;
  host: string;
  port: string;
  verbose?: boolean;
}

export async function serve({ config, host, port, verbose = false }: Flags): Promise<number> {
  if (!/^\d{1,5}$/.test(port) || Number(port) > 65_535) {
    throw new DifyGitError("InvalidSetting", `--port must be a number from 0 to 65535, not "${port}".`);
  }
  // On a large machine, V8 would let garbage pile up to four times the live heap.
  setFlagsFromString("--heap-growing-percent=40");
  const log = jsonLog(verbose);
  const starting = startSidecar({ config, host, port: Number(port), log });
  // One at a time, and none before the start. A failed start is reported below.
  let reloads: Promise<unknown> = Promise.resolve();
  process.on("SIGHUP", () => {
    reloads = reloads.then(async () => (await starting).reload()).catch(() => {});
  });
  const asked = askedToStop(log);
  const sidecar = await starting;
  await sidecar.stop(await asked);
  log.info("Stopped");
  return EXIT.done;
}

/** Resolves at the first SIGTERM or Ctrl-C, to a signal that aborts at the second or when time is up. */
function askedToStop(log: Logger): Promise<AbortSignal> {
  const patience = new AbortController();
  patience.signal.addEventListener("abort", () => {
    // Such as when the database is out of reach. The record is as safe as after a kill.
    setTimeout(() => process.exit(), LAST_WORDS_MS).unref();
  });
  let timer: NodeJS.Timeout | undefined;
  return new Promise((resolve) => {
    const onSignal = () => {
      if (timer) return patience.abort();
      timer = setTimeout(() => patience.abort(), PATIENCE_MS).unref();
      log.info("Draining");
      resolve(patience.signal);
    };
    process.on("SIGTERM", onSignal).on("SIGINT", onSignal);
  });
}
