import * as z from "zod";
import { parseJson } from "../common/json.ts";
import { FULL_SHA } from "../git/refs.ts";
import type { Storage } from "./contract.ts";

const Paths = z.array(z.string());

/** A result that is being delivered in parts. It stays at one commit until its last part is out. */
const Part = z.object({
  commit: z.string().regex(FULL_SHA),
  /** Whether the result is every file, rather than the changes since the cursor. */
  full: z.boolean(),
  /** The first path that has not been dealt with. */
  next: z.string(),
  failed: Paths,
});
export type Part = z.infer<typeof Part>;

/** How far earlier runs came. Whatever is damaged reads as absent, which makes the next crawl a full one. */
export class Cursor {
  readonly commit: string | undefined;
  readonly failed: string[];
  readonly part: Part | undefined;
  readonly #storage: Storage;
  readonly #hash: string;
  readonly #stored: Map<string, string | undefined>;

  static async load(storage: Storage, hash: string): Promise<Cursor> {
    const read = async (name: string) => [name, await storage.get(`${name}:${hash}`)] as const;
    return new Cursor(
      storage,
      hash,
      new Map(await Promise.all(["git_sha", "git_failed", "git_part"].map(read))),
    );
  }

  private constructor(storage: Storage, hash: string, stored: Map<string, string | undefined>) {
    this.#storage = storage;
    this.#hash = hash;
    this.#stored = stored;
    const commit = stored.get("git_sha")?.trim() ?? "";
    const failed = parseJson(Paths, stored.get("git_failed") ?? "[]");
    this.commit = failed && FULL_SHA.test(commit) ? commit : undefined;
    this.failed = failed ?? [];
    this.part = parseJson(Part, stored.get("git_part"));
  }

  async finish(commit: string, failed: string[]): Promise<void> {
    const list = JSON.stringify(failed);
    // A crash between these writes leaves no commit, rather than a commit with the wrong list.
    if (list !== (this.#stored.get("git_failed") ?? "[]")) await this.#write("git_sha", undefined);
    await this.#write("git_failed", list);
    await this.#write("git_sha", commit);
    await this.#write("git_part", undefined);
  }

  pause(part: Part): Promise<void> {
    return this.#write("git_part", JSON.stringify(part));
  }

  async #write(name: string, value: string | undefined): Promise<void> {
    if (value === this.#stored.get(name)) return;
    const key = `${name}:${this.#hash}`;
    await (value === undefined ? this.#storage.delete(key) : this.#storage.set(key, value));
    this.#stored.set(name, value);
  }
}
