import { spawnSync } from "node:child_process";
import { TestRunner } from "vitest";

/** Skips the running test, and says so, on a machine without this program. CI installs them all. */
export function needProgram(name) {
  if (!spawnSync(name, ["-V"]).error) return;
  const { name: title, context } = TestRunner.getCurrentTest();
  process.stderr.write(`${name} is not installed, so this test is skipped: ${title}\n`);
  context.skip();
}
