import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { DifyGitError } from "../common/errors.ts";
import { printable } from "../common/log.ts";
import { tidy } from "../common/words.ts";
import { say } from "./terminal.ts";

/** Asks on the terminal, or takes the answers from a pipe, one a line. */
export class Questions {
  #hidden = false;
  readonly #reader = createInterface({
    input: process.stdin,
    output: new Writable({
      write: (chunk, _, done) => {
        if (!this.#hidden) process.stderr.write(chunk);
        done();
      },
    }),
    terminal: process.stdin.isTTY,
    // The arrow keys would bring a secret back into view.
    historySize: 0,
  });
  readonly #lines = this.#reader[Symbol.asyncIterator]();
  #closed = false;

  constructor() {
    this.#reader.on("close", () => {
      this.#closed = true;
    });
  }

  async ask(question: string, usual = ""): Promise<string> {
    this.#prompt(printable(`${question}${usual && ` [${usual}]`}: `));
    return (await this.#answer()) || usual;
  }

  async askSecret(question: string): Promise<string> {
    this.#prompt(`${question} (hidden, and not saved): `);
    this.#hidden = true;
    try {
      return await this.#answer();
    } finally {
      this.#hidden = false;
    }
  }

  /** Repeats a round of questions until its answers work. */
  async untilRight<T>(round: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await round();
      } catch (error) {
        if (!(error instanceof DifyGitError) || error === NO_ANSWER) throw error;
        say(error.message);
      }
    }
  }

  close(): void {
    this.#reader.close();
  }

  #prompt(text: string): void {
    this.#reader.setPrompt(text);
    if (!this.#closed) this.#reader.prompt();
  }

  async #answer(): Promise<string> {
    const { value, done } = await this.#lines.next();
    if (this.#hidden || !process.stdin.isTTY || done) process.stderr.write("\n");
    if (done) throw NO_ANSWER;
    return tidy(value);
  }
}

const NO_ANSWER = new DifyGitError(
  "InvalidSetting",
  "No answer was given, so nothing was written. Run init again.",
);
