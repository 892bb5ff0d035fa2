import { setTimeout as sleep } from "node:timers/promises";
import { request } from "undici";
import { codeOf } from "../common/errors.ts";
import { httpAgent, rootCause } from "../common/http.ts";
import { readSecret } from "../common/secrets.ts";
import type { Config } from "../config/config.ts";
import type { Context } from "./context.ts";
import type { Task } from "./store/tables.ts";
import { backoffMs } from "./tasks/schedule.ts";
import type { Change } from "./tasks/settle.ts";

const ATTEMPTS = 3;
const TIMEOUT_MS = 10_000;

/** Tells `notify_url`, if there is one, that a source has started failing or has recovered. Never rejects. */
export async function notify(
  { settings, log }: Context,
  task: Task,
  { event, error }: Change,
): Promise<void> {
  const { source, id: task_id } = task;
  const news = error ? `${source} is failing: ${error.message}` : `${source} has recovered.`;
  const body = JSON.stringify({ event, source, task_id, error, text: inert(`dify-git: ${news}`) });
  for (let attempt = 1; ; attempt++) {
    // The address is often a secret, and an error's message might quote it.
    const fault = await post(settings.config, body).catch((cause) => codeOf(rootCause(cause)) ?? "no answer");
    if (!fault) return;
    if (attempt === ATTEMPTS) return log.warn({ source, event }, `Cannot deliver to notify_url: ${fault}`);
    await sleep(backoffMs(attempt - 1));
  }
}

/** Chat services show `text`, and would take `<!channel>` in a file's name for a command. */
const inert = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** Resolves to what went wrong, if anything did. */
async function post(config: Config, body: string): Promise<string | undefined> {
  const { notifyUrl } = await config.server();
  if (!notifyUrl) return undefined;
  const dispatcher = httpAgent(await readSecret("DIFY_GIT_CA_CERT"));
  try {
    const answer = await request(notifyUrl, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body,
      dispatcher,
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    await answer.body.dump();
    return answer.statusCode < 300 ? undefined : `HTTP ${answer.statusCode}`;
  } finally {
    await dispatcher.destroy();
  }
}
