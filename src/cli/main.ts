#!/usr/bin/env node
import { CommanderError } from "commander";
import { messageOf, nextStep } from "../common/errors.ts";
import { maskFor } from "../common/mask.ts";
import { EXIT } from "./exit.ts";
import { program } from "./program.ts";
import { say } from "./terminal.ts";

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
  } else {
    say(`Error: ${maskFor([])(messageOf(error))}`);
    process.exitCode = nextStep(error) === "correct" ? EXIT.usage : EXIT.failed;
  }
}
