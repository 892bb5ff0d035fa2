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

function withSource(command: Command): Command {
  command
    .argument("[repo...]", "an HTTPS or SSH address, or a local path; with --config, names of sources")
    .option("--dataset <name or id>", "the knowledge base; a missing name is created")
    .option("--config <file>", "take the sources from a dify-git.yaml")
    .option("--dify-url <url>", "Dify's address (default: DIFY_URL)")
    .option("--name <source>", "marks the source's documents (default: the repository's name)");
  return withSelection(command)
    .option("--host-type <type>", "the git host's software, for links, where its name does not tell")
    .option("--chunking <way>", "structure (default), or dify to leave the cutting to Dify")
    .option("--chunk-size <characters>", "the longest chunk (default: 1000)", Number)
    .option("--images <way>", "link (default), or keep-remote")
    .option("--allow <kind...>", "also send: secrets, lock-files, minified, generated, vendored")
    .option("--form <form>", "for a new or empty knowledge base: general (default), parent-child or qa")
    .option("--concurrency <requests>", "how many requests to Dify at a time (default: 8)", Number)
    .option("--json", "print the report as one JSON object");
}

withSource(program.command("sync"))
  .description("make a knowledge base a mirror of a repository")
  .option("--dry-run", "print the plan, and write nothing")
  .option("--full", "send every file again")
  .option("--compare", "list the knowledge base even if nothing seems to have changed there")
  .option("--max-delete <count or percent>", "how many documents may be deleted (default: half, or 9)")
  .option("--pipeline-input <name=value...>", "values for the input fields of a pipeline")
  .option("--no-wait", "do not wait until Dify has indexed what was sent")
  .option("--index-timeout <seconds>", "how long to wait while Dify finishes nothing (default: 600)", Number)
  .action(async (names, flags) => {
    process.exitCode = await (await import("./sync.ts")).syncCommand(names, flags);
  });

withSource(program.command("check"))
  .description("compare a knowledge base with a repository, and exit with 4 if they differ")
  .action(async (names, flags) => {
    process.exitCode = await (await import("./sync.ts")).checkCommand(names, flags);
  });

program
  .command("serve")
  .description("sync on a schedule and on push, with an API, a status page and metrics")
  .option("--config <file>", "the sources to keep in sync", "dify-git.yaml")
  .option("--host <address>", "where to listen; any but loopback needs DIFY_GIT_API_TOKEN", "127.0.0.1")
  .option("--port <number>", "0 picks a free one", "8090")
  .option("--verbose", "also log idle polls and each step of a sync")
  .action(async (flags) => {
    process.exitCode = await (await import("./serve.ts")).serve(flags);
  });

program
  .command("init")
  .description("ask a few questions, test the answers, and write dify-git.yaml")
  .action(async () => (await import("./init.ts")).init());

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
