import { once } from "node:events";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, DifyGitError, isKind, messageOf } from "../common/errors.ts";
import type { Log } from "../common/log.ts";
import { maskFor } from "../common/mask.ts";
import { type DebugTarget, debugTarget, WHERE_TO_LOOK } from "./debug-target.ts";
import { type Declarations, loadDeclarations } from "./declarations.ts";
import { encodeLine, readLines } from "./lines.ts";
import { serve } from "./serve.ts";
import { Wire } from "./wire.ts";

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 10_000;

interface DebugRun {
  target: DebugTarget;
  declarations: Declarations;
  log: Log;
  signal: AbortSignal;
}

/** Offers the plugin declared under `root` on Dify's debug socket. Reconnects until it is stopped or refused. */
export async function runDebug(root: string, log: Log, signal: AbortSignal): Promise<void> {
  const target = await debugTarget(process.env);
  const declarations = await loadDeclarations(root);
  let pause = FIRST_PAUSE_MS;
  let lastReason = "";
  while (!signal.aborted) {
    const started = performance.now();
    const reason = await serveConnection({ target, declarations, log, signal }).then(
      () => "Dify closed the connection",
      (error) => (isKind(error, "DebugRefused") ? Promise.reject(error) : explainLoss(error)),
    );
    if (signal.aborted) return;
    if (performance.now() - started > LONGEST_PAUSE_MS) [pause, lastReason] = [FIRST_PAUSE_MS, ""];
    if (reason !== lastReason) log("warn", `No connection to ${shown(target)}: ${reason}. Trying again.`);
    lastReason = reason;
    await sleep(pause, undefined, { signal }).catch(() => {});
    pause = Math.min(2 * pause, LONGEST_PAUSE_MS);
  }
}

async function serveConnection({ target, declarations, log, signal }: DebugRun): Promise<void> {
  const socket = connect({ host: target.host, port: target.port, noDelay: true, keepAlive: true });
  const hangUp = () => socket.destroy(new Error("Stopped"));
  signal.addEventListener("abort", hangUp);
  try {
    await once(socket, "connect");
    const wire = new Wire(socket);
    socket.write(registration(target.key, declarations).map(encodeLine).join(""));
    log("info", `Connected to ${shown(target)}. Ctrl-C takes the plugin out of Dify again.`);
    // This is the user's own machine, so no local path is refused.
    await serve(untilRefused(readLines(socket), target), { wire, access: {}, log });
  } finally {
    signal.removeEventListener("abort", hangUp);
    socket.destroy();
  }
}

function registration(key: string, { manifest, provider, datasource, assets }: Declarations): object[] {
  return [
    { type: "handshake", data: { key } },
    { type: "manifest_declaration", data: manifest },
    { type: "datasource_declaration", data: [{ ...provider, datasources: [datasource] }] },
    ...[...assets].map(([filename, bytes]) => ({
      type: "asset_chunk",
      data: { filename, data: bytes.toString("base64"), end: true },
    })),
    { type: "end", data: {} },
  ];
}

/** The daemon accepts a plugin in silence, and refuses one with a first line of plain text. */
async function* untilRefused(
  lines: AsyncIterable<string>,
  target: DebugTarget,
): AsyncGenerator<string, void> {
  let accepted = false;
  for await (const line of lines) {
    accepted ||= line.startsWith("{");
    if (!accepted) throw refusal(maskFor([target.key])(line).trim().slice(0, 500), target);
    yield line;
  }
}

function refusal(said: string, target: DebugTarget): Error {
  if (said.startsWith("server is busy")) return new Error(said);
  const remedy = said.includes("invalid key")
    ? `A key expires, so copy the current one into REMOTE_INSTALL_KEY. ${WHERE_TO_LOOK}`
    : /declaration|assets/.test(said)
      ? "Correct manifest.yaml, provider/ or datasources/."
      : `Check that REMOTE_INSTALL_URL names the debug socket, not a web server. ${WHERE_TO_LOOK}`;
  return new DifyGitError("DebugRefused", `${shown(target)} refused the plugin: ${said}. ${remedy}`);
}

function explainLoss(error: unknown): string {
  const code = codeOf(error);
  if (code === "ECONNREFUSED")
    return "nothing listens there. Check that Dify runs and exposes its debug port";
  return code === "ENOTFOUND"
    ? "there is no such host. Check REMOTE_INSTALL_URL"
    : (code ?? messageOf(error));
}

const shown = ({ host, port }: DebugTarget) => `${host.includes(":") ? `[${host}]` : host}:${port}`;
