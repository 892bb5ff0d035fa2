import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { isKind } from "../common/errors.ts";
import { readIfPresent, remove, writeWhole } from "../common/files.ts";
import { shortHash } from "../common/hash.ts";
import { withLock } from "../common/lock.ts";
import { missingBlobs } from "./blobs.ts";
import { isFragmented, trimCaches } from "./cache-size.ts";
import { offlineEnvironment } from "./environment.ts";
import { Fetcher, WHOLE_HISTORY } from "./fetch.ts";
import type { LfsPointer } from "./lfs-pointer.ts";
import { parseRefs, type Revision } from "./refs.ts";
import { REMOTE, type Remote } from "./remote.ts";
import { type GitCall, GitExit, runGit, succeeds } from "./run.ts";
import type { Store } from "./store.ts";

const DEEPER = [64, 4096, WHOLE_HISTORY];

/**
 * A bare, shallow, blobless copy of a remote repository. It is disposable: whatever is wrong with
 * it is cured by fetching again. Writers take turns; a reader that loses it meanwhile repairs it.
 */
export class Cache implements Store {
  readonly call: GitCall;
  readonly #remote: Remote;
  readonly #dir: string;
  readonly #fetcher: Fetcher;
  #revision: Revision | undefined;
  #format = "sha1";
  #depth = 1;
  /** The searches of the history that succeeded, and must again after a repair. */
  readonly #found: (() => Promise<boolean>)[] = [];
  /** Tells a rebuilt cache from the one that we saw, so that two runs do not both rebuild it. */
  #generation: string | undefined;

  constructor(remote: Remote) {
    this.#remote = remote;
    this.#dir = join(remote.options.home, "cache", `${shortHash(remote.address.url)}.git`);
    this.#fetcher = new Fetcher(remote, this.#dir);
    this.call = { env: offlineEnvironment(this.#dir), signal: remote.options.signal };
  }

  async listRefs(withHead: boolean) {
    // Only --heads and --tags spare the server from listing every pull request, but they hide HEAD.
    const args = withHead
      ? ["--symref", REMOTE, "HEAD", "refs/heads/*", "refs/tags/*"]
      : ["--heads", "--tags", REMOTE];
    const output = await this.#remote.git(["ls-remote", ...args]).catch((error) => {
      throw this.#remote.explain(error);
    });
    const refs = parseRefs(output.toString());
    const [target] = refs.targets.values();
    if (target?.object.length === 64) this.#format = "sha256";
    return refs;
  }

  findCommit(abbreviated: string) {
    // A server answers only to full ids, so this takes the history of every branch and tag.
    return this.#write(async () => {
      await this.#fetcher.allHistory();
      const found = runGit(["rev-parse", "--quiet", "--verify", `${abbreviated}^{commit}`], this.call);
      return (await succeeds(found)) ? (await found).toString().trim() : undefined;
    });
  }

  fetchCommit(revision: Revision) {
    this.#revision = revision;
    return this.#write(async () => {});
  }

  fetchBlobs(blobs: string[]) {
    return this.#write(async () => {
      const missing = await missingBlobs([...new Set(blobs)], this.call);
      if (missing.length > 0 && !(await this.#fetcher.blobs(missing))) await this.#rebuild();
    });
  }

  searchHistory(test: () => Promise<boolean>) {
    return this.#write(async () => {
      const found = await this.#dig(test);
      if (found) this.#found.push(test);
      return found;
    });
  }

  async repair() {
    const damaged = this.#generation;
    await this.#write(async () => {
      if (this.#generation === damaged) await this.#rebuild();
      for (const test of this.#found) await this.#dig(test);
    });
    return true;
  }

  async openLfs(pointers: LfsPointer[]) {
    return (await import("./lfs.ts")).openRemoteLfs(this.#remote, pointers);
  }

  async origin() {
    return undefined;
  }

  async close() {
    if (this.#fetcher.used) await trimCaches(this.#dir);
  }

  /** A shallow cache cannot tell "not an ancestor" from "not fetched yet", so dig until it can. */
  async #dig(test: () => Promise<boolean>): Promise<boolean> {
    for (const depth of DEEPER) {
      if (await test()) return true;
      if (!existsSync(join(this.#dir, "shallow"))) return false;
      this.#depth = depth;
      await this.#fetchRevision();
    }
    return test();
  }

  /** Runs `change` in our turn, on a cache that holds the revision. If it fails, once more on a new one. */
  async #write<T>(change: () => Promise<T>): Promise<T> {
    const attempt = () =>
      withLock(this.#dir, this.#remote.options, () =>
        this.#prepare()
          .then(change)
          .catch((error) =>
            this.#mayBeDamage(error) ? this.#rebuild().then(change) : Promise.reject(error),
          ),
      ).catch((error) => Promise.reject(this.#remote.explain(error)));
    try {
      return await attempt();
    } catch (error) {
      if (!isKind(error, "DiskFull")) throw error;
      await trimCaches(this.#dir, 0);
      return attempt();
    }
  }

  /** A damaged cache also makes the remote hang up, or git say "not found", so only these are certain. */
  #mayBeDamage(error: unknown): boolean {
    const explained = this.#remote.explain(error);
    return (
      error instanceof GitExit && !isKind(explained, "AuthenticationFailed", "UntrustedHost", "DiskFull")
    );
  }

  async #prepare(): Promise<void> {
    const first = this.#generation === undefined;
    this.#generation = (await readIfPresent(join(this.#dir, "generation")))?.toString();
    if (!this.#generation || (first && (await isFragmented(this.#dir)))) return this.#rebuild();
    // The ref is written last, so a fetch that was killed leaves none.
    const ref = join(this.#dir, "refs", "fetched", this.#revision?.object ?? "");
    if (!existsSync(ref)) await this.#fetchRevision();
  }

  async #rebuild(): Promise<void> {
    await remove(join(this.#dir, "generation")).catch(() => {});
    await remove(this.#dir);
    await runGit(["init", "--bare", "--quiet", "--template=", `--object-format=${this.#format}`], this.call);
    this.#generation = randomUUID();
    await writeWhole(join(this.#dir, "generation"), this.#generation);
    await this.#fetchRevision();
  }

  async #fetchRevision(): Promise<void> {
    if (this.#revision) await this.#fetcher.revision(this.#revision, this.#depth);
  }
}
