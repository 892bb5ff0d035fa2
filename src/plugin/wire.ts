import type { Writable } from "node:stream";
import { DifyGitError } from "../common/errors.ts";
import { type LogLevel, printable } from "../common/log.ts";
import { formatSize } from "../common/words.ts";
import { encodeLine } from "./lines.ts";

/** Room for what surrounds a log's or an error's text, and the most that JSON makes of one character. */
const ENVELOPE_BYTES = 512;
const BYTES_PER_CHARACTER = 6;
const LONGEST_TEXT = 8000;

/** The way to the daemon. Nothing else writes to it, so no line is ever over its limit. */
export class Wire {
  readonly maxLineBytes: number;
  readonly #output: Writable;

  constructor(output: Writable, maxLineBytes = Number.POSITIVE_INFINITY) {
    this.maxLineBytes = maxLineBytes;
    // A failed write is reported to whoever awaits it.
    this.#output = output.on("error", () => {});
  }

  /** Resolves once the line has left this process. */
  async send(message: object): Promise<void> {
    const line = Buffer.from(encodeLine(message));
    if (line.length > this.maxLineBytes) {
      throw new DifyGitError(
        "ResultTooLarge",
        `A message of ${formatSize(line.length)} is over Dify's limit of ${formatSize(this.maxLineBytes)}. ` +
          "Raise the plugin daemon's PLUGIN_STDIO_MAX_BUFFER_SIZE.",
      );
    }
    await new Promise<void>((resolve, reject) => {
      this.#output.write(line, (error) => (error ? reject(error) : resolve()));
    });
  }

  heartbeat(): void {
    this.#notify("heartbeat", {});
  }

  log(level: LogLevel, message: string): void {
    this.#notify("log", { level, message: this.fit(message), timestamp: Date.now() / 1000 });
  }

  /** Text for people, made inert and short enough for a line. */
  fit(text: string): string {
    const most = Math.min(LONGEST_TEXT, (this.maxLineBytes - ENVELOPE_BYTES) / BYTES_PER_CHARACTER);
    const inert = printable(text);
    return inert.length > most ? `${inert.slice(0, Math.max(0, most))}…` : inert;
  }

  #notify(event: string, data: object): void {
    // If the daemon is gone there is nobody to tell, and the end of the input stops us.
    this.send({ session_id: null, event, data }).catch(() => {});
  }
}
