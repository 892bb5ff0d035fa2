import { randomUUID } from "node:crypto";
import { DifyGitError } from "../common/errors.ts";
import { encodeLine } from "./lines.ts";
import type { Answer, Reply } from "./messages.ts";
import type { Wire } from "./wire.ts";

/** The daemon ignores a request that its user has left, so an answer may never come. */
const ANSWER_SECONDS = 60;

/** The lines of one request, which the daemon calls a session. Many share a wire. */
export class Exchange {
  readonly #id: string;
  readonly #wire: Wire;
  readonly #calls = new Map<string, (answer: Answer) => void>();

  constructor(id: string, wire: Wire) {
    this.#id = id;
    this.#wire = wire;
  }

  reply(reply: Reply): Promise<void> {
    return this.#wire.send(this.#envelope(reply));
  }

  /** How many more bytes a line with this reply could take. */
  roomBeside(reply: Reply): number {
    return this.#wire.maxLineBytes - Buffer.byteLength(encodeLine(this.#envelope(reply)));
  }

  /** Calls the daemon's storage, and returns the value in its answer. */
  async callStorage(request: { opt: string; key: string; value?: string }): Promise<unknown> {
    const id = randomUUID();
    let timer: NodeJS.Timeout | undefined;
    const answer = await new Promise<Answer | undefined>((resolve, reject) => {
      this.#calls.set(id, resolve);
      timer = setTimeout(resolve, ANSWER_SECONDS * 1000, undefined).unref();
      const data = { type: "storage", backwards_request_id: id, request };
      this.reply({ type: "invoke", data }).catch(reject);
    }).finally(() => {
      clearTimeout(timer);
      this.#calls.delete(id);
    });
    if (answer?.event === "response") return answer.data?.data;
    throw new DifyGitError(
      "StorageFailed",
      `Dify's plugin storage failed on ${request.key}: ${answer?.message || "no answer"}. ` +
        "Run again, and see the plugin daemon's log if it stays so.",
    );
  }

  receive(answer: Answer): void {
    this.#calls.get(answer.backwards_request_id)?.(answer);
  }

  #envelope(reply: Reply) {
    return { session_id: this.#id, event: "session", data: reply };
  }
}
