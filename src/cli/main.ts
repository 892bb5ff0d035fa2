#!/usr/bin/env node
import { CommanderError } from "commander";
import { EXIT, fail } from "./exit.ts";
import { program } from "./program.ts";

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
  } else {
    process.exitCode = fail(error);
  }
}
