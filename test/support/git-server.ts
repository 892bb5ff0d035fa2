import { spawn } from "node:child_process";
import { readFile } from "node:fs/promises";
import http from "node:http";
import https from "node:https";
import { createServer } from "node:net";
import { basename, dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { answerLfs } from "./lfs.ts";
import { listen } from "./listen.ts";
import { gitEnvironment } from "./repository.ts";

/**
 * Serves a repository through `git http-backend`, at `path` with or without `.git`.
 * The returned `settings` are the options, and may be changed while it runs:
 *
 * - `token`: the password that it wants; with `username`, only under that name; with `bearer`, as a header
 * - `tls`: what `privateAuthority` returns
 * - `filter: false`, `protocol: 0` and `dumb: true` make it an older server
 * - `lfs`: the contents that its LFS server has
 * - `intercept(request, response)` returns true if it has dealt with a request
 */
export async function serveGit(repo, { path = "/acme/handbook", ...settings } = {}) {
  const requests = [];
  async function serve(request, response) {
    const { pathname, search } = new URL(request.url, origin);
    const body = await buffer(request);
    const seen = { path: pathname, body: body.toString(), headers: request.headers };
    requests.push(seen);
    if (await settings.intercept?.(seen, response)) return;
    if (!admits(settings, request.headers.authorization)) {
      return response.writeHead(401, { "WWW-Authenticate": 'Basic realm="git"' }).end();
    }
    const route = pathname.slice(path.length).replace(/^\.git/, "");
    if (!pathname.startsWith(path) || !route.startsWith("/")) return response.writeHead(404).end();
    if (route.startsWith("/info/lfs/")) return answerLfs(settings.lfs, origin, seen, response);
    if (settings.dumb) return serveFile(repo, route, response);
    runBackend(repo, settings, { request, route, search, body }, response);
  }
  const port = await listen(
    settings.tls ? https.createServer(settings.tls, serve) : http.createServer(serve),
  );
  const origin = `${settings.tls ? "https" : "http"}://127.0.0.1:${port}`;
  return { url: `${origin}${path}.git`, origin, port, requests, settings };
}

/** Serves a repository over `git://`, and returns its address. */
export async function serveGitProtocol(repo) {
  const args = [
    "daemon",
    "--inetd",
    "--export-all",
    `--base-path=${dirname(repo.path)}`,
    "--log-destination=none",
  ];
  const server = createServer({ pauseOnConnect: true }, (socket) => {
    spawn("git", args, { env: gitEnvironment, stdio: [socket, socket, "ignore"] }).on("close", () =>
      socket.destroy(),
    );
  });
  return `git://127.0.0.1:${await listen(server)}/${basename(repo.path)}`;
}

function admits({ token, username, bearer }, authorization = "") {
  if (!token) return true;
  if (bearer) return authorization === `Bearer ${token}`;
  const [name, ...password] = loginOf(authorization).split(":");
  return password.join(":") === token && name === (username ?? name);
}

/** `name:password`, from a Basic header. */
export const loginOf = (header = "") =>
  header.startsWith("Basic ") ? Buffer.from(header.slice(6), "base64").toString() : "";

async function serveFile(repo, route, response) {
  if (route === "/info/refs") repo.git("update-server-info");
  const content = await readFile(join(repo.path, route)).catch(() => undefined);
  response.writeHead(content ? 200 : 404).end(content);
}

function runBackend(repo, { filter = true, protocol }, { request, route, search, body }, response) {
  const backend = spawn("git", ["-c", `uploadpack.allowFilter=${filter}`, "http-backend"], {
    stdio: ["pipe", "pipe", "ignore"],
    env: {
      ...gitEnvironment,
      GIT_PROJECT_ROOT: repo.path,
      GIT_HTTP_EXPORT_ALL: "1",
      GIT_PROTOCOL: protocol === 0 ? undefined : request.headers["git-protocol"],
      REQUEST_METHOD: request.method,
      PATH_INFO: route,
      QUERY_STRING: search.slice(1),
      CONTENT_TYPE: request.headers["content-type"],
      HTTP_CONTENT_ENCODING: request.headers["content-encoding"],
    },
  });
  backend.stdin.on("error", () => {}).end(body);
  buffer(backend.stdout).then((output) => {
    const end = output.indexOf("\r\n\r\n");
    const lines = output.toString("latin1", 0, end).split("\r\n");
    const { Status = "200", ...headers } = Object.fromEntries(lines.map((line) => line.split(": ")));
    response.writeHead(Number.parseInt(Status, 10), headers).end(output.subarray(end + 4));
  });
}
