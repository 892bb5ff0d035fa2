import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../../src/common/package.ts";
import { debugTarget } from "../../src/plugin/debug-target.ts";
import { difyGit, startCommand } from "../support/command.ts";
import { repository } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";
import { debugSocket, recording } from "./daemon.ts";
import { contents, pages } from "./installed.ts";

const KEY = "0b5c-debug-key";
const [accepted, ...refused] = recording("1.15.0", "debug-handshake");

/** Runs the command beside a copy of .env.example that has been filled in. */
function debug(port, { save = (text) => text, env = {} } = {}) {
  const cwd = scratch();
  const example = readFileSync(join(packageRoot, ".env.example"), "utf8").replace(/^#.*\n/gm, "");
  writeFileSync(
    join(cwd, ".env"),
    save(example.replace("localhost:5003", `127.0.0.1:${port}`).replace("KEY=", `KEY=${KEY}`)),
  );
  const command = startCommand(["debug"], { cwd, env });
  const said = async (text) => {
    while (!command.output.stderr.includes(text)) await once(command.child.stderr, "data");
  };
  return { ...command, said };
}

/** Every path to a value, with a list's items taken as one. */
const fieldsOf = (value, path = "") =>
  value && typeof value === "object"
    ? Object.entries(value).flatMap(([key, inner]) =>
        fieldsOf(inner, Array.isArray(value) ? path : `${path}/${key}`),
      )
    : [path];

test("registers as the recording shows, reads any local path, has no line limit, and stops on Ctrl-C", async () => {
  const { port, accept } = await debugSocket();
  const command = debug(port, { env: { PLUGIN_STDIO_MAX_BUFFER_SIZE: "2000" } });
  const daemon = await accept();

  expect(daemon.lines.map(({ type }) => type)).toEqual(accepted.sent.map(({ type }) => type));
  expect(fieldsOf(daemon.lines)).toEqual(expect.arrayContaining(fieldsOf(accepted.sent)));
  expect(daemon.lines[0].data.key).toBe(KEY);
  expect(contents((await daemon.crawl({ repo_url: repository(pages(130)).path })).files)).toEqual(pages(130));

  command.child.kill("SIGINT");
  const { status, stdout, stderr } = await command.ended;
  expect([status, stdout]).toEqual([0, ""]);
  expect(stderr).toContain("Delivered 130 files.");
  expect(stderr).not.toContain(KEY);
});

test("waits for Dify to start, and comes back after a busy server and a dropped connection", async () => {
  const down = await debugSocket();
  await down.close();
  const command = debug(down.port);
  await command.said("nothing listens there");
  const { accept } = await debugSocket(down.port);
  const repo = repository({ "a.md": "a" });

  (await accept()).socket.end("server is busy now, please try again later\n");
  const first = await accept();
  expect((await first.crawl({ repo_url: repo.path })).titles).toEqual(["a.md"]);
  first.socket.resetAndDestroy();
  repo.commit({ "b.md": "b" });

  expect((await (await accept()).crawl({ repo_url: repo.path })).titles).toEqual(["b.md"]);
  expect(command.output.stderr).toContain("server is busy");
});

test.each([
  ...refused.map(({ note, reply }) => [
    note,
    reply,
    note === "wrong key" ? "copy the current one" : "Correct manifest",
  ]),
  ["a web server", "HTTP/1.1 400 Bad Request\r\n\r\n", "not a web server"],
])("explains a refusal and gives up: %s", async (_, reply, remedy) => {
  const { port, accept } = await debugSocket();
  const command = debug(port);

  (await accept()).socket.end(reply);

  const { status, stderr } = await command.ended;
  expect(status).toBe(1);
  expect(stderr).toContain(`refused the plugin: ${reply.split(/\r?\n/)[0]}`);
  expect(stderr).toContain(remedy);
});

test.each([
  ["a byte-order mark and CRLF", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["export, quotes and comments", (text) => text.replace(/^(\w+)=(.*)/gm, 'export $1 = "$2" # copied')],
])("reads a .env with %s", async (_, save) => {
  const { port, accept } = await debugSocket();
  debug(port, { save });
  expect((await accept()).lines[0].data.key).toBe(KEY);
});

test("a variable wins over .env", async () => {
  const { port, accept } = await debugSocket();
  debug(port, { env: { REMOTE_INSTALL_KEY: "newer" } });
  expect((await accept()).lines[0].data.key).toBe("newer");
});

test("says which setting is missing", async () => {
  const { status, stderr } = await difyGit(["debug"]);
  expect(status).toBe(2);
  expect(stderr).toContain("REMOTE_INSTALL_URL is not set. Put it in .env.");
});

test.each([
  [{ REMOTE_INSTALL_URL: "dify.example:6003" }, "dify.example", 6003],
  [{ REMOTE_INSTALL_URL: " http://dify.example:6003/ " }, "dify.example", 6003],
  [{ REMOTE_INSTALL_URL: "[::1]" }, "::1", 5003],
  [{ REMOTE_INSTALL_HOST: "dify.example", REMOTE_INSTALL_PORT: "80" }, "dify.example", 80],
])("the address may be given as %j", async (env, host, port) => {
  expect(await debugTarget({ ...env, REMOTE_INSTALL_KEY: KEY })).toEqual({ host, port, key: KEY });
});

test.each(["dify.example:70000", "dify.example:0", "dify example", "https://dify.example/plugins"])(
  "%s is no address",
  async (REMOTE_INSTALL_URL) => {
    await expect(debugTarget({ REMOTE_INSTALL_URL, REMOTE_INSTALL_KEY: KEY })).rejects.toThrow(
      /^Invalid debug/,
    );
  },
);
