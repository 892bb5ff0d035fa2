// The parts that the benchmark is made of: a stand-in Dify, repositories, and the built command.
import { execFileSync, spawn } from "node:child_process";
import { createHmac } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { importTypeScript } from "../import-typescript.mjs";

const root = fileURLToPath(new URL("../..", import.meta.url));
export const SECRET = "benchmark-secret";

export const { startDify } = await importTypeScript("test/support/dify/stand-in.ts");

/** A bare repository, and a function that commits `{path: text}` to it. */
export function repository(path) {
  execFileSync("git", ["init", "--quiet", "--bare", "--template=", "--initial-branch=main", path]);
  let parent = "";
  return async (files) => {
    const git = spawn("git", ["--git-dir", path, "fast-import", "--quiet"], {
      stdio: ["pipe", "ignore", "inherit"],
    });
    const changes = Object.entries(files).map(
      ([name, text]) => `M 100644 inline ${name}\ndata ${text.length}\n${text}\n`,
    );
    git.stdin.end(
      `commit refs/heads/main\ncommitter Bench <bench@example.test> 0 +0000\ndata 0\n${parent}${changes.join("")}`,
    );
    parent = "from refs/heads/main^0\n";
    await once(git, "close");
  };
}

export async function startSidecar(config, home) {
  const args = [join(root, "dist/cli/main.js"), "serve", "--config", config, "--port", "0"];
  const child = spawn(process.execPath, args, {
    env: { ...process.env, DIFY_GIT_HOME: home },
    stdio: ["ignore", "inherit", "pipe"],
  });
  process.on("exit", () => child.kill("SIGKILL"));
  const lines = createInterface(child.stderr);
  lines.on("line", (line) => line.includes('"level":"info"') || console.error(line));
  const { url } = JSON.parse(await once(lines, "line"));

  return {
    get: async (path) => (await fetch(url + path)).json(),
    async push(name) {
      const body = JSON.stringify({ ref: "refs/heads/main", padding: "x".repeat(8000) });
      const headers = {
        "x-hub-signature-256": `sha256=${createHmac("sha256", SECRET).update(body).digest("hex")}`,
      };
      const sentAt = Date.now();
      const response = await fetch(`${url}/webhooks/${name}`, { method: "POST", headers, body });
      return { status: response.status, ...(await response.json()), sentAt, answerMs: Date.now() - sentAt };
    },
    /** The most that it has had resident, by the kernel's count. Linux only. */
    peakMegabytes: () =>
      (/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1] * 1024) / 1e6,
    async stop() {
      child.kill();
      await once(child, "exit");
    },
  };
}
