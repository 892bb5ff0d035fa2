import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

const GNU_TIME = process.platform === "linux" && existsSync("/usr/bin/time");
const root = mkdtempSync(join(tmpdir(), "dify-git-bench-"));
process.on("exit", () => rmSync(root, { recursive: true, force: true }));

export const scratch = () => mkdtempSync(join(root, "x"));
export const DIFY_GIT = [process.execPath, fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url))];

/** Runs a command in a new folder, with its output going to a file. Peak memory is that of its largest process. */
export async function measure(command, env = {}) {
  const cwd = scratch();
  const [output, usage] = [join(cwd, "output"), join(cwd, "usage")];
  const [program, ...args] = GNU_TIME ? ["/usr/bin/time", "-f", "%M", "-o", usage, ...command] : command;
  const descriptor = openSync(output, "w");
  const started = performance.now();
  const child = spawn(program, args, {
    cwd,
    env: { PATH: process.env.PATH, HOME: cwd, ...env },
    stdio: ["ignore", descriptor, "pipe"],
  });
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
  const seconds = (performance.now() - started) / 1000;
  closeSync(descriptor);
  if (status !== 0) throw new Error(`${command.join(" ")} ended with ${status}: ${stderr.slice(-1000)}`);
  return { seconds, megabytes: GNU_TIME ? Number(readFileSync(usage, "utf8")) / 1000 : undefined, output };
}

/** Runs the contenders in turn, so that a busy moment hits them alike, and gives each one's median run. */
export async function race(contenders, runs) {
  const results = Object.keys(contenders).map(() => []);
  for (let run = 0; run < runs; run++) {
    for (const [index, start] of Object.values(contenders).entries()) results[index].push(await start());
  }
  const median = (all) => all.sort((a, b) => a.seconds - b.seconds)[all.length >> 1];
  return Object.fromEntries(Object.keys(contenders).map((name, index) => [name, median(results[index])]));
}

export function show(name, { seconds, megabytes }, note = "") {
  const memory = megabytes === undefined ? "" : `${Math.round(megabytes)} MB`;
  console.log(
    `  ${name.padEnd(34)}${seconds.toFixed(3).padStart(8)} s${memory.padStart(9)}  ${note}`.trimEnd(),
  );
}

export const times = (one, other) => `${(one.seconds / other.seconds).toFixed(1)}x`;
