import { EventEmitter, on } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { DifyGitError } from "../common/errors.ts";
import { jsonLog } from "../server/log.ts";
import { startSidecar } from "../server/sidecar.ts";
import { EXIT } from "./exit.ts";
import { spareMemory } from "./memory.ts";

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
  spareMemory();
  const log = jsonLog(verbose);
  const starting = startSidecar({ config, host, port: Number(port), log });
  // One at a time, and none before the start. A failed start is reported below.
  let reloads: Promise<unknown> = Promise.resolve();
  process.on("SIGHUP", () => {
    reloads = reloads.then(async () => (await starting).reload()).catch(() => {});
  });
  const signals = stopSignals();
  const sidecar = await starting;

  await signals.next();
  const patience = new AbortController();
  void Promise.race([signals.next(), sleep(sidecar.drainMs(), undefined, { ref: false })]).then(() => {
    patience.abort();
    // For a database that is out of reach. The record is as safe as after a kill.
    setTimeout(() => process.exit(), LAST_WORDS_MS).unref();
  });
  log.info("Draining");
  await sidecar.stop(patience.signal);
  log.info("Stopped");
  return EXIT.done;
}

/** Each SIGTERM or Ctrl-C from now on, however late it is asked for. */
function stopSignals(): AsyncIterator<unknown> {
  const both = new EventEmitter();
  for (const name of ["SIGTERM", "SIGINT"]) process.on(name, () => both.emit("stop"));
  return on(both, "stop");
}
