import { type GitCall, GitExit, runGit, startGit } from "./run.ts";

const NEWLINE = 0x0a;
const LONGEST_HEADER = 100;
const FEW_BLOBS = 100;

/** The size of each blob that is present, found without loading any. */
export async function blobSizes(blobs: string[], call: GitCall): Promise<(number | undefined)[]> {
  if (blobs.length === 0) return [];
  const args = ["cat-file", "--batch-check=%(objectsize)", "--buffer"];
  const lines = (await runGit(args, { ...call, input: `${blobs.join("\n")}\n` })).toString().split("\n");
  return blobs.map((_, index) => (/^\d+$/.test(lines[index] ?? "") ? Number(lines[index]) : undefined));
}

/** git rereads its folders for each blob that it misses, so for many it is quicker to list what is there. */
export async function missingBlobs(blobs: string[], call: GitCall): Promise<string[]> {
  if (blobs.length <= FEW_BLOBS) {
    const sizes = await blobSizes(blobs, call);
    return blobs.filter((_, index) => sizes[index] === undefined);
  }
  const args = ["cat-file", "--batch-all-objects", "--batch-check=%(objectname)", "--unordered", "--buffer"];
  const present = new Set((await runGit(args, call)).toString().split("\n"));
  return blobs.filter((blob) => !present.has(blob));
}

/**
 * Streams blobs in order from one process. The pipe holds git back while the consumer is busy,
 * so memory follows the consumer. Throws a `GitExit` at the first blob that cannot be read.
 */
export async function* streamBlobs(blobs: string[], call: GitCall): AsyncGenerator<Buffer, void> {
  const args = ["cat-file", "--batch=%(objectsize)", "--buffer"];
  const git = startGit(args, { ...call, input: `${blobs.join("\n")}\n` });
  const parser = new BatchParser();
  try {
    for await (const chunk of git.stdout) yield* parser.push(chunk);
    throw (await git.ended) ?? new GitExit(0, "git sent fewer objects than were asked for");
  } catch (error) {
    call.signal?.throwIfAborted();
    throw error;
  } finally {
    git.stop();
  }
}

/** Parses records of the form `<size>\n<content>\n`, however the pipe cuts them. */
export class BatchParser {
  #header = "";
  #content: Buffer | undefined;
  #filled = 0;

  *push(chunk: Buffer): Generator<Buffer> {
    let at = 0;
    while (at < chunk.length) {
      if (!this.#content) {
        const end = chunk.indexOf(NEWLINE, at);
        this.#header += chunk.toString("latin1", at, end < 0 ? chunk.length : end);
        if (end < 0 && this.#header.length < LONGEST_HEADER) return;
        if (!/^\d{1,8}$/.test(this.#header))
          throw new GitExit(0, `object ${this.#header.slice(0, LONGEST_HEADER)}`);
        this.#content = Buffer.allocUnsafe(Number(this.#header) + 1);
        this.#header = "";
        this.#filled = 0;
        at = end + 1;
      }
      const copied = chunk.copy(this.#content, this.#filled, at);
      this.#filled += copied;
      at += copied;
      if (this.#filled < this.#content.length) return;
      const content = this.#content.subarray(0, -1);
      this.#content = undefined;
      yield content;
    }
  }
}
