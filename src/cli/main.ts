#!/usr/bin/env node
import { CommanderError } from "commander";
import { program } from "./program.ts";

try {
  await program.parseAsync();
} catch (error) {
  // commander ends --help and --version by throwing too.
  if (!(error instanceof CommanderError && error.exitCode === 0)) {
    const { EXIT, fail } = await import("./exit.ts");
    process.exitCode = error instanceof CommanderError ? EXIT.usage : fail(error);
  }
}
