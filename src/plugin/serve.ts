import { setMaxListeners } from "node:events";
import { DifyGitError, messageOf } from "../common/errors.ts";
import { parseJson } from "../common/json.ts";
import type { Log } from "../common/log.ts";
import { type Mask, maskFor } from "../common/mask.ts";
import type { GitAccess } from "../git/client.ts";
import { perform, VALIDATE } from "./actions.ts";
import { Exchange } from "./exchange.ts";
import { Answer, DaemonLine, Request } from "./messages.ts";
import type { Wire } from "./wire.ts";

const HEARTBEAT_SECONDS = 10;
const SECRETS = ["access_token", "ssh_private_key", "ssh_passphrase"];

/** The one type that Dify shows as a refused credential. */
const CREDENTIAL_ERROR = "ToolProviderCredentialValidationError";

interface Plugin {
  wire: Wire;
  access: GitAccess;
  log: Log;
}

/** Answers the daemon's requests, many at a time, until its lines end. What still runs then is stopped. */
export async function serve(lines: AsyncIterable<string>, plugin: Plugin): Promise<void> {
  const { wire, log } = plugin;
  const exchanges = new Map<string, Exchange>();
  const ended = new AbortController();
  setMaxListeners(0, ended.signal);
  const access = { ...plugin.access, signal: ended.signal };
  // The first heartbeat tells the daemon that we are ready.
  wire.heartbeat();
  const heart = setInterval(() => wire.heartbeat(), HEARTBEAT_SECONDS * 1000);
  try {
    for await (const text of lines) {
      const line = parseJson(DaemonLine, text);
      if (!line) {
        // It may hold credentials, so it is not quoted.
        log("warn", "Ignored a line from the daemon that is neither a request nor an answer.");
      } else if (line.event === "backwards_response") {
        const answer = Answer.safeParse(line.data).data;
        if (answer) exchanges.get(line.session_id)?.receive(answer);
      } else if (!exchanges.has(line.session_id)) {
        const exchange = new Exchange(line.session_id, wire);
        exchanges.set(line.session_id, exchange);
        void respond(line.data, exchange, { wire, access, log })
          .catch(() => log("warn", "A request's answer could not be sent: the daemon is gone."))
          .finally(() => exchanges.delete(line.session_id));
      }
    }
  } finally {
    clearInterval(heart);
    ended.abort();
  }
}

/** However a request goes, its last line is `end`. */
async function respond(data: unknown, exchange: Exchange, { wire, access, log }: Plugin): Promise<void> {
  const request = Request.safeParse(data).data;
  const mask = maskOf(request);
  try {
    if (!request) {
      throw new DifyGitError(
        "InvalidRequest",
        "The request could not be read. This Dify may need a newer version of the plugin.",
      );
    }
    await perform(request, { exchange, access, log: (level, message) => log(level, mask(message)) });
  } catch (error) {
    const message = mask(messageOf(error));
    const kind = error instanceof DifyGitError ? error.kind : "UnexpectedError";
    const error_type = request?.action === VALIDATE ? CREDENTIAL_ERROR : kind;
    log("error", message);
    await exchange.reply({ type: "error", data: { error_type, message: wire.fit(message), args: {} } });
  }
  await exchange.reply({ type: "end", data: {} });
}

function maskOf(request: Request | undefined): Mask {
  return maskFor(
    SECRETS.map((name) => request?.credentials[name]).filter((value) => typeof value === "string"),
  );
}
