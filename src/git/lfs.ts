import { fetch, type RequestInit } from "undici";
import * as z from "zod";
import { messageOf } from "../common/errors.ts";
import { bareHost } from "../common/hostname.ts";
import { httpAgent, rootCause } from "../common/http.ts";
import { parseJson } from "../common/json.ts";
import { authorizationValue } from "./credentials.ts";
import { summarise } from "./failures.ts";
import { type LfsPointer, type LfsResult, verified } from "./lfs-pointer.ts";
import type { Remote } from "./remote.ts";
import { GitExit } from "./run.ts";
import { shellQuote } from "./ssh.ts";

const MEDIA_TYPE = "application/vnd.git-lfs+json";
const TIMEOUT_MS = 120_000;
const LONGEST_ANSWER = 4 * 1024 ** 2;

const Action = z.object({
  href: z.url({ protocol: /^https?$/ }),
  header: z.record(z.string(), z.string()).nullish(),
});
type Action = z.infer<typeof Action>;

const BatchAnswer = z.object({
  objects: z.array(
    z.object({
      oid: z.string(),
      actions: z.object({ download: Action.optional() }).nullish(),
      error: z.object({ code: z.number().optional(), message: z.string() }).nullish(),
    }),
  ),
});

/** The server will not give us the content, now or later. */
class Unavailable extends Error {}

/** A skip would delete the file's document, so a refused login or a spent quota is a failure, to be tried again. */
function refusal(status: number, reason: string): Error {
  const mayPass = [401, 402, 403, 408, 429].includes(status) || (status >= 500 && status !== 501);
  return mayPass ? new Error(reason) : new Unavailable(reason);
}

/** Asks the LFS batch API where these objects are, and returns the way to download one. */
export async function openRemoteLfs(remote: Remote, pointers: LfsPointer[]) {
  const located = locate(remote, pointers);
  // A failure is reported for each file as it is read.
  await located.catch(() => {});
  return async (pointer: LfsPointer): Promise<LfsResult> => {
    try {
      const { server, objects } = await located;
      const object = objects.find(({ oid }) => oid === pointer.oid);
      const download = object?.actions?.download;
      const { code = 404, message = "no such object" } = object?.error ?? {};
      if (!download) throw refusal(code, `the LFS server says: ${message}`);
      // Downloads often come from a storage service, which must not see our credentials.
      const ours = new URL(download.href).origin === new URL(server.href).origin;
      const headers = download.header ?? (ours ? server.header : undefined) ?? {};
      return verified(pointer, await request(remote, download.href, { headers }, pointer.size));
    } catch (error) {
      remote.options.signal?.throwIfAborted();
      const reason = remote.mask(messageOf(rootCause(error))).slice(0, 400);
      return error instanceof Unavailable
        ? { unavailable: reason }
        : { error: `its LFS download failed: ${reason}` };
    }
  };
}

async function locate(remote: Remote, objects: LfsPointer[]) {
  const server = await (remote.address.transport === "ssh" ? serverOverSsh(remote) : serverOverHttp(remote));
  const answer = await request(
    remote,
    `${server.href.replace(/\/$/, "")}/objects/batch`,
    {
      method: "POST",
      headers: { ...server.header, Accept: MEDIA_TYPE, "Content-Type": MEDIA_TYPE },
      body: JSON.stringify({ operation: "download", transfers: ["basic"], objects }),
    },
    LONGEST_ANSWER,
  );
  const batch = parseJson(BatchAnswer, answer.toString());
  if (!batch) throw new Unavailable("the host has no LFS server");
  return { server, objects: batch.objects };
}

async function serverOverHttp(remote: Remote): Promise<Action> {
  const { url, transport, hostType } = remote.address;
  if (transport === "git") throw new Unavailable("git:// addresses cannot serve LFS; use HTTPS or SSH");
  const href = `${url}${url.endsWith(".git") || hostType === "azure" ? "" : ".git"}/info/lfs`;
  const login = remote.login ?? (remote.usersOwn ? await usersLogin(remote) : undefined);
  return { href, header: login && { Authorization: `${login.scheme} ${authorizationValue(login)}` } };
}

async function usersLogin(remote: Remote) {
  const filled = await remote
    .git(["credential", "fill"], { input: `url=${remote.address.url}\n` })
    .then(String, () => "");
  const [username, token] = ["username", "password"].map(
    (key) => new RegExp(`^${key}=(.*)$`, "m").exec(filled)?.[1],
  );
  return username && token ? { scheme: "Basic" as const, username, token } : undefined;
}

/** Over SSH the host hands out an HTTP address and a short-lived header. An alias runs ssh as git would. */
async function serverOverSsh(remote: Remote): Promise<Action> {
  const { username, hostname, port, path } = remote.address;
  const host = `${username ? `${username}@` : ""}${bareHost(hostname)}`;
  const command = `git-lfs-authenticate ${shellQuote(path)} download`;
  const words = [...(port ? ["-p", port] : []), "--", host, command];
  const alias = `!f() { eval "\${GIT_SSH_COMMAND:-ssh}" '"$@"'; }; f`;
  const output = await remote
    .git(["lfs-login", ...words], { config: [["alias.lfs-login", alias]] })
    .catch((error) => {
      if (!(error instanceof GitExit)) throw error;
      // Status 255 is ssh's own: the host was not reached.
      const Failure = error.status === 255 ? Error : Unavailable;
      throw new Failure(`the host offers no LFS over SSH (${summarise(error.message)})`);
    });
  const server = parseJson(Action, output.toString());
  if (!server) throw new Unavailable("the host offers no LFS over SSH");
  return server;
}

async function request(remote: Remote, url: string, init: RequestInit, maxBytes: number): Promise<Buffer> {
  const { credentials, signal } = remote.options;
  const dispatcher = httpAgent(credentials.caCertificate);
  try {
    const limit = AbortSignal.any([AbortSignal.timeout(TIMEOUT_MS), ...(signal ? [signal] : [])]);
    const { ok, status, body } = await fetch(url, { ...init, dispatcher, signal: limit });
    if (!ok) throw refusal(status, `the LFS server answered ${status}`);
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of body ?? []) {
      size += chunk.length;
      if (size > maxBytes) throw new Error("the LFS server sent more than was asked for");
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } finally {
    await dispatcher.destroy();
  }
}
