import { constants } from "node:os";
import { messageOf, nextStep } from "../common/errors.ts";
import { maskFor } from "../common/mask.ts";
import { say } from "./terminal.ts";

export const EXIT = { done: 0, failed: 1, usage: 2, someFailed: 3, different: 4 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

/** Tells the user what went wrong. */
export function fail(error: unknown): ExitCode {
  say(`Error: ${maskFor([])(messageOf(error))}`);
  return nextStep(error) === "correct" ? EXIT.usage : EXIT.failed;
}

/** Runs `work` with a signal that Ctrl-C or SIGTERM aborts. A second one ends the process at once. */
export async function interruptible(work: (signal: AbortSignal) => Promise<ExitCode>): Promise<number> {
  const stop = new AbortController();
  let status = 0;
  for (const name of ["SIGINT", "SIGTERM"] as const) {
    process.on(name, () => {
      status = 128 + constants.signals[name];
      if (stop.signal.aborted) process.exit(status);
      stop.abort();
    });
  }
  try {
    return await work(stop.signal);
  } catch (error) {
    if (!stop.signal.aborted) throw error;
    say("Stopped. Nothing is lost: run again to finish.");
    return status;
  }
}
