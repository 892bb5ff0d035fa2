import { devNull } from "node:os";
import { DifyGitError } from "../common/errors.ts";
import { inBatches } from "../common/parallel.ts";
import type { GitConfig } from "./environment.ts";
import type { Revision } from "./refs.ts";
import { REMOTE, type Remote } from "./remote.ts";
import { GitExit } from "./run.ts";

export const WHOLE_HISTORY = 2 ** 31 - 1;

/** The time of `git fetch` grows with the square of the number of things asked for. */
const BLOBS_AT_ONCE = 10_000;

const REFUSES_OBJECT = /not our ref|unadvertised object|couldn't find remote ref|Unable to find [\da-f]{40}/;

const FETCH = ["fetch", "--no-tags", "--no-write-fetch-head", "--recurse-submodules=no", "--stdin", REMOTE];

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

/** Fetches as little into a bare repository as the server allows. */
export class Fetcher {
  /** Whether anything was asked for. */
  used = false;
  readonly #remote: Remote;
  readonly #gitDir: string;
  /** What the server turned out not to support. */
  #lacks: { depth?: true; filter?: true } = {};

  constructor(remote: Remote, gitDir: string) {
    this.#remote = remote;
    this.#gitDir = gitDir;
  }

  async revision({ object, kind, name }: Revision, depth: number): Promise<void> {
    await this.#fetch([`+${object}:refs/fetched/${object}`], depth).catch((error) => {
      if (!refusesObject(error)) throw error;
      const url = this.#remote.address.shown;
      throw kind === "commit"
        ? new DifyGitError("RefNotFound", `Commit not found: ${object} in ${url}. Check that it was pushed.`)
        : new DifyGitError("NetworkError", `Network error: ${name} moved in ${url} just now. Try again.`);
    });
  }

  allHistory(): Promise<void> {
    return this.#fetch(["+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*"], WHOLE_HISTORY);
  }

  /**
   * False for an older server, which may leave blobs out of a fetch yet refuse to send them by id.
   * From then on, revisions are fetched with their blobs.
   */
  async blobs(ids: string[]): Promise<boolean> {
    try {
      for (const batch of inBatches(ids, BLOBS_AT_ONCE)) {
        await this.#fetch(batch, undefined, [["fetch.negotiationAlgorithm", "noop"]]);
      }
      return true;
    } catch (error) {
      if (!refusesObject(error)) throw error;
      this.#lacks.filter = true;
      return false;
    }
  }

  async #fetch(wanted: string[], depth?: number, extra: GitConfig = []): Promise<void> {
    this.used = true;
    const args = depth && !this.#lacks.depth ? [...FETCH, `--depth=${depth}`] : FETCH;
    const config = [...FETCH_CONFIG, ...(this.#lacks.filter ? [] : BLOBLESS_CONFIG), ...extra];
    try {
      await this.#remote.git(args, { gitDir: this.#gitDir, config, input: `${wanted.join("\n")}\n` });
    } catch (error) {
      const isDumb = error instanceof GitExit && /not support shallow/.test(error.message);
      if (!isDumb || this.#lacks.depth) throw error;
      this.#lacks = { depth: true, filter: true };
      await this.#fetch(wanted);
    }
  }
}

const refusesObject = (error: unknown) => error instanceof GitExit && REFUSES_OBJECT.test(error.message);
