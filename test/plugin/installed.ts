import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { unzipSync } from "fflate";
import { onTestFinished } from "vitest";
import { parse } from "yaml";
import { difyGit } from "../support/command.ts";
import { scratch } from "../support/scratch.ts";
import { daemonOn } from "./daemon.ts";

let packed;

/** A new folder with what `dify-git pack` puts in the package, and no node_modules in reach. */
export async function unpackedPackage() {
  if (!packed) {
    const out = join(scratch(), "plugin.difypkg");
    await difyGit(["pack", "--out", out]);
    packed = unzipSync(readFileSync(out));
  }
  const folder = scratch();
  for (const [path, bytes] of Object.entries(packed)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  }
  return folder;
}

export const declared = (folder, path) => parse(readFileSync(join(folder, path), "utf8"));

/** Runs the package's program, by default as the daemon does once main.py has handed over. */
export function launch(folder, env = {}, [program, ...args] = [process.execPath, "dist/plugin.mjs"]) {
  const child = spawn(program, args, {
    cwd: folder,
    env: {
      PATH: process.env.PATH,
      HOME: scratch(),
      INSTALL_METHOD: "local",
      HTTP_PROXY: "",
      HTTPS_PROXY: "",
      DIFY_GIT_LOCAL_ROOTS: tmpdir(),
      ...env,
    },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  let stderr = "";
  child.stderr.on("data", (text) => {
    stderr += text;
  });
  const ended = once(child, "close").then(([status]) => ({ status, stderr }));
  return { child, ended, ...daemonOn(child.stdout, child.stdin) };
}

/** The installed plugin, once its first heartbeat has marked it ready. */
export async function installed(env?) {
  const plugin = launch(await unpackedPackage(), env);
  await plugin.waitFor(({ event }) => event === "heartbeat");
  return plugin;
}

/** Numbered pages, each with a text of its own. */
export const pages = (amount, text = (index) => `# Page ${index}\n\n第 ${index} 页 "quoted" \\ <b>\n`) =>
  Object.fromEntries(
    Array.from({ length: amount }, (_, index) => [`docs/${String(index).padStart(3, "0")}.md`, text(index)]),
  );

export const contents = (files) => Object.fromEntries(files.map(({ title, content }) => [title, content]));
