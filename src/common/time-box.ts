import { runInNewContext } from "node:vm";
import { codeOf, DifyGitError } from "./errors.ts";
import { LIMITS } from "./limits.ts";

/** Runs synchronous work that crafted input could make endless. Only `vm` can interrupt it. */
export function timeBox<T>(work: () => T, complaint: string): T {
  try {
    return runInNewContext("work()", { work }, { timeout: LIMITS.computeSeconds * 1000 });
  } catch (error) {
    if (codeOf(Object.assign(new Error(), error)) !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw new DifyGitError("LimitExceeded", complaint);
  }
}
