// What action.yml runs: a sync of the checked-out commit, with a job summary.
import { randomUUID } from "node:crypto";
import { appendFile } from "node:fs/promises";
import { devNull } from "node:os";
import { messageOf } from "../common/errors.ts";
import { sync } from "../sync/sync.ts";
import { fail } from "./exit.ts";
import { summariseFailure, summariseReport } from "./job-summary.ts";
import { type SyncFlags, syncCommand } from "./sync.ts";
import { print } from "./terminal.ts";

const input = (name: string) => process.env[`INPUT_${name}`]?.trim() || undefined;
const globs = (name: string) => input(name)?.split("\n");

const config = input("CONFIG");
const always = { maxDelete: input("MAX_DELETE"), dryRun: /^true$/i.test(input("DRY_RUN") ?? "") };
const flags: SyncFlags = config
  ? { ...always, config }
  : {
      ...always,
      // The checkout may be detached, and hold no other commit or branch.
      branch: "HEAD",
      dataset: input("DATASET"),
      name: input("NAME"),
      subdir: input("SUBDIR"),
      extensions: input("EXTENSIONS"),
      include: globs("INCLUDE"),
      exclude: globs("EXCLUDE"),
    };

const syncAndSummarise: typeof sync = async (source, options) => {
  const title = `${source.dataset}${options.dryRun ? " (dry run)" : ""}`;
  const append = (markdown: string) => appendFile(process.env.GITHUB_STEP_SUMMARY ?? devNull, markdown);
  const report = await sync(source, options).catch(async (error) => {
    await append(summariseFailure(title, messageOf(error)));
    throw error;
  });
  await append(summariseReport(title, report));
  return report;
};

// The runner would otherwise obey a command that a file's name holds.
const resume = randomUUID();
await print(`::stop-commands::${resume}`);
process.exitCode = await syncCommand(config ? [] : [input("PATH") ?? "."], flags, syncAndSummarise).catch(
  fail,
);
await print(`::${resume}::`);
