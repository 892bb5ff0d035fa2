import { onTestFinished, vi } from "vitest";
import { LIMITS } from "../../src/common/limits.ts";

/** Sets variables of this process until the running test ends. */
export function setEnvironment(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** Brings limits within a test's reach until it ends. */
export function setLimits(limits) {
  const before = { ...LIMITS };
  Object.assign(LIMITS, limits);
  onTestFinished(() => void Object.assign(LIMITS, before));
}
