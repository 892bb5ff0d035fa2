import type { Readable } from "node:stream";

/** The lines of a stream that are not blank. Unlike readline, it splits at line feeds alone. */
export async function* readLines(input: Readable): AsyncGenerator<string, void> {
  let unfinished = "";
  for await (const text of input.setEncoding("utf8") as AsyncIterable<string>) {
    const lines = text.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    yield* lines.filter((line) => line.trim());
  }
  if (unfinished.trim()) yield unfinished;
}

/** Dify reads U+0085 as the end of a line, however it is escaped, and the whole crawl fails. */
export function encodeLine(message: unknown): string {
  return `${JSON.stringify(message).replaceAll("\u0085", "\\n")}\n`;
}

const DEFAULT_LIMIT = 5 * 1024 ** 2;

/** The longest line, with its line feed, that the daemon reads from stdout. We inherit its settings. */
export function lineLimit(env: NodeJS.ProcessEnv): number {
  const setting = (name: string) => Math.max(0, Number(env[name]) || 0);
  const older = setting("PLUGIN_STDIO_MAX_BUFFER_SIZE");
  if (older !== 0 && older !== DEFAULT_LIMIT) return older;
  return setting("PLUGIN_RUNTIME_MAX_BUFFER_SIZE") || DEFAULT_LIMIT;
}
