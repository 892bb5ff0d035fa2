import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { scratch } from "./measure.mjs";

export const git = (path, ...args) =>
  execFileSync("git", ["-C", path, ...args], { maxBuffer: 2 ** 30 }).toString();

function* page(seed, bytes) {
  let state = seed + 1;
  const random = (below) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % below;
  };
  const sentence = () => Array.from({ length: 12 }, () => (random(3000) * 7919).toString(36)).join(" ");
  yield `# Page ${seed}\n`;
  for (let written = 0; written < bytes; written += 220) {
    yield `${random(5) === 0 ? `\n## Part ${written}\n` : ""}\n${sentence()}. ${sentence()}.\n${sentence()}.\n`;
  }
}

export const pathOf = (number) => `docs/part-${Math.floor(number / 100)}/page-${number}.md`;

async function commit(path, files, parent = "") {
  function* stream() {
    yield `commit refs/heads/main\ncommitter Bench <bench@example.test> 1700000000 +0000\ndata 0\n${parent}`;
    for (const [name, text] of files)
      yield `M 100644 inline ${name}\ndata ${Buffer.byteLength(text)}\n${text}\n`;
  }
  const child = spawn("git", ["-C", path, "fast-import", "--quiet"], {
    stdio: ["pipe", "inherit", "inherit"],
  });
  await Promise.all([pipeline(stream, child.stdin), once(child, "close")]);
}

/** A repository of Markdown pages, the same every time. */
export async function generate(files, bytes) {
  const path = join(scratch(), "generated.git");
  git(".", "init", "--quiet", "--bare", "--initial-branch=main", path);
  function* pages() {
    for (let number = 0; number < files; number++) yield [pathOf(number), [...page(number, bytes)].join("")];
  }
  await commit(path, pages());
  return allowFilters(path);
}

export const change = (path, name, text) => commit(path, [[name, text]], "from refs/heads/main^0\n");

/** The newest commit of any repository, packed afresh as a host would keep it. */
export function copy(address) {
  const path = join(scratch(), "copied.git");
  git(".", "clone", "--quiet", "--bare", "--no-local", "--depth=1", address, path);
  return allowFilters(path);
}

function allowFilters(path) {
  git(path, "config", "uploadpack.allowFilter", "true");
  git(path, "config", "uploadpack.allowAnySHA1InWant", "true");
  return path;
}

/** Serves a repository over git:// on loopback, and counts the connections. */
export async function serve(path) {
  const remote = { connections: 0 };
  const server = createServer({ pauseOnConnect: true, noDelay: true }, (socket) => {
    remote.connections++;
    const args = ["daemon", "--inetd", "--export-all", "--log-destination=none", path];
    spawn("git", args, { stdio: [socket, socket, "ignore"] }).on("spawn", () => socket.destroy());
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return Object.assign(remote, { url: `git://127.0.0.1:${server.address().port}${path}` });
}
