import { Command } from "commander";
import { maskFor } from "../common/mask.ts";
import { packageVersion } from "../common/package.ts";

// Each command's code is loaded only when it runs, which keeps start-up short.

export const program = new Command("dify-git")
  .description("Keeps a Dify knowledge base true to a Git repository.")
  .version(packageVersion())
  .configureOutput({ outputError: (text, write) => write(maskFor([])(text)) })
  .exitOverride();

function withSelection(command: Command): Command {
  return command
    .option("--branch <name>", "a branch, tag or commit (default: main, or else the remote's default)")
    .option("--tag <range>", "the newest tag in a semver range, such as ^2")
    .option("--subdir <folder>", "only this folder")
    .option("--extensions <list>", "only these extensions, such as md,txt")
    .option("--include <glob...>", "only paths that match")
    .option("--exclude <glob...>", "no paths that match")
    .option("--encoding <name>", "the encoding of files that are not UTF-8");
}

withSelection(program.command("crawl"))
  .description("list a repository's files as the plugin delivers them, with no Dify")
  .argument("<repo>", "an HTTPS or SSH address, or a local path")
  .option("--full", "deliver every file, not only those changed since the last crawl")
  .option("--json", "print one batch of files a line, with their contents")
  .action(async (repo, flags) => {
    process.exitCode = await (await import("./crawl.ts")).crawl(repo, flags);
  });

program
  .command("debug")
  .description("run the plugin here, attached to Dify's debug socket as .env says")
  .action(async () => {
    process.exitCode = await (await import("./debug.ts")).debug();
  });

program
  .command("pack")
  .description("write the plugin's package, for installing in Dify")
  .option("--out <file>", "where to write it (default: git_datasource-<version>.difypkg)")
  .action(async (flags) => (await import("./pack.ts")).pack(flags));
