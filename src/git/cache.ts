import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { DifyGitError, isKind } from "../common/errors.ts";
import { readIfPresent, remove, writeWhole } from "../common/files.ts";
import { shortHash } from "../common/hash.ts";
import { withLock } from "../common/lock.ts";
import { blobSizes } from "./blobs.ts";
import { isFragmented, trimCaches } from "./cache-size.ts";
import { type GitConfig, offlineEnvironment } from "./environment.ts";
import type { LfsPointer } from "./lfs-pointer.ts";
import { parseRefs, type Revision } from "./refs.ts";
import { REMOTE, type Remote } from "./remote.ts";
import { type GitCall, GitExit, runGit, succeeds } from "./run.ts";
import type { Store } from "./store.ts";

const WHOLE_HISTORY = 2 ** 31 - 1;
const DEEPER = [64, 4096, WHOLE_HISTORY];
const REFUSES_OBJECT = /not our ref|unadvertised object|couldn't find remote ref|Unable to find [\da-f]{40}/;

const FETCH_CONFIG: GitConfig = [
  ["gc.auto", "0"],
  ["maintenance.auto", "false"],
  ["core.hooksPath", devNull],
  ["core.fsync", "none"],
  ["core.bigFileThreshold", "16m"],
  ["fetch.unpackLimit", "1"],
];

/** Given for each fetch and never stored, so that no read of the cache starts fetching blob by blob. */
const BLOBLESS_CONFIG: GitConfig = [
  [`remote.${REMOTE}.promisor`, "true"],
  [`remote.${REMOTE}.partialCloneFilter`, "blob:none"],
];

/**
 * A bare, shallow, blobless copy of a remote repository. It is disposable: whatever is wrong with
 * it is cured by fetching again. Writers take turns; a reader that loses it meanwhile repairs it.
 */
export class Cache implements Store {
  readonly call: GitCall;
  readonly #remote: Remote;
  readonly #dir: string;
  #revision: Revision | undefined;
  #format = "sha1";
  #depth = 1;
  /** The searches of the history that succeeded, and must again after a repair. */
  readonly #found: (() => Promise<boolean>)[] = [];
  /** Tells a rebuilt cache from the one that we saw, so that two runs do not both rebuild it. */
  #generation: string | undefined;
  #grew = false;
  /** What the server turned out not to support. */
  #lacks: { depth?: true; filter?: true } = {};

  constructor(remote: Remote) {
    this.#remote = remote;
    this.#dir = join(remote.options.home, "cache", `${shortHash(remote.address.url)}.git`);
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
      await this.#fetch(["+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*"], WHOLE_HISTORY);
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
      const unique = [...new Set(blobs)];
      const sizes = await blobSizes(unique, this.call);
      const missing = unique.filter((_, index) => sizes[index] === undefined);
      if (missing.length === 0) return;
      try {
        await this.#fetch(missing, undefined, [["fetch.negotiationAlgorithm", "noop"]]);
      } catch (error) {
        if (!refusesObject(error)) throw error;
        // An older server may leave blobs out of a fetch, yet refuse to send them by id.
        this.#lacks.filter = true;
        await this.#rebuild();
      }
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
    if (this.#grew) await trimCaches(this.#dir);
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
    if (!this.#revision) return;
    const { object, kind, name } = this.#revision;
    await this.#fetch([`+${object}:refs/fetched/${object}`], this.#depth).catch((error) => {
      if (!refusesObject(error)) throw error;
      const url = this.#remote.address.shown;
      if (kind !== "commit") {
        throw new DifyGitError("NetworkError", `Network error: ${name} moved in ${url} just now. Try again.`);
      }
      throw new DifyGitError(
        "RefNotFound",
        `Commit not found: ${object} in ${url}. Check that it was pushed.`,
      );
    });
  }

  async #fetch(wanted: string[], depth?: number, extra: GitConfig = []): Promise<void> {
    this.#grew = true;
    const args = [
      "fetch",
      "--no-tags",
      "--no-write-fetch-head",
      "--recurse-submodules=no",
      "--stdin",
      REMOTE,
    ];
    if (depth && !this.#lacks.depth) args.push(`--depth=${depth}`);
    const config = [...FETCH_CONFIG, ...(this.#lacks.filter ? [] : BLOBLESS_CONFIG), ...extra];
    try {
      await this.#remote.git(args, { gitDir: this.#dir, config, input: `${wanted.join("\n")}\n` });
    } catch (error) {
      if (this.#lacks.depth || !(error instanceof GitExit) || !/not support shallow/.test(error.message))
        throw error;
      this.#lacks = { depth: true, filter: true };
      await this.#fetch(wanted);
    }
  }
}

const refusesObject = (error: unknown) => error instanceof GitExit && REFUSES_OBJECT.test(error.message);
