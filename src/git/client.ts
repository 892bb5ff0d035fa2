import { DifyGitError } from "../common/errors.ts";
import { defaultHome } from "../common/home.ts";
import { LIMITS } from "../common/limits.ts";
import { tidy } from "../common/words.ts";
import { type Address, parseAddress } from "./address.ts";
import { type Attributes, checkAttributes } from "./attributes.ts";
import type { Credentials } from "./credentials.ts";
import { gitFailed } from "./failures.ts";
import { openLocal } from "./local.ts";
import { type BlobRequest, type BlobResult, readBlobs } from "./read-blobs.ts";
import { FULL_SHA, followLink, newestRelease, pickRevision, type Revision, refNotFound } from "./refs.ts";
import { GitExit, runGit, succeeds } from "./run.ts";
import type { Store } from "./store.ts";
import { parseTree, splitRecords, type TreeEntry } from "./tree.ts";

/** How git may be run on this machine. */
export interface GitAccess {
  /** The folder for caches and state. By default DIFY_GIT_HOME, or the platform's usual place. */
  home?: string;
  /** When given, local repositories may be read only under these folders. */
  localRoots?: string[];
  /** Lets the user's own credential helper, SSH agent and git settings apply where no secret is given. */
  usersGitSetup?: boolean;
  signal?: AbortSignal;
}

export interface GitClientOptions extends GitAccess {
  /** A branch, tag or commit. By default `main`, or else the remote's default branch. */
  branch?: string;
  /** A semver range. The newest tag in it is used instead of a branch. */
  tag?: string;
  credentials?: Credentials;
}

const LS_TREE = ["ls-tree", "-r", "-z", "--full-tree", "--end-of-options"];
const DIFF_TREE = ["diff-tree", "-r", "-z", "--name-only", "--no-renames", "--ignore-submodules=none"];

interface Head {
  store: Store;
  revision: Revision;
  /** The folder or file that a browser address pointed to. */
  linkedPath: string;
}

/**
 * Reads one revision of one repository. Every method first asks the remote, once, with this
 * client's credentials, so nothing cached is served to a caller whom the remote refuses.
 */
export class GitClient {
  /** @internal */
  readonly address: Address;
  readonly #options: GitClientOptions;
  #store: Store | undefined;
  #head: Promise<Head> | undefined;
  #cloned: Promise<void> | undefined;

  constructor(repoUrl: string, options: GitClientOptions = {}) {
    this.address = parseAddress(repoUrl);
    this.#options = options;
  }

  /** The commit that the branch or tag points to. Nothing is fetched. */
  async getHeadSha(): Promise<string> {
    return (await this.head()).revision.commit;
  }

  /** Fetches the head commit and its folders, but no file's content. */
  ensureCloned(): Promise<void> {
    this.#cloned ??= this.head().then(({ store, revision }) => store.fetchCommit(revision));
    return this.#cloned;
  }

  /** Lists the head commit, or an ancestor that `isShaReachable` has confirmed. */
  listAllFiles(commit?: string): Promise<TreeEntry[]> {
    return this.listPaths([], commit);
  }

  /** @internal What is at or under these paths. With none, everything. */
  async listPaths(paths: string[], commit?: string): Promise<TreeEntry[]> {
    const args = ["--literal-pathspecs", ...LS_TREE, commit ?? (await this.getHeadSha()), ...paths];
    return parseTree(await this.#read((store) => runGit(args, store.call)));
  }

  /** @internal The paths that differ in any way from another commit, if that one is at hand. */
  async pathsChangedSince(commit: string): Promise<string[] | undefined> {
    await this.ensureCloned();
    const { store, revision } = await this.head();
    const args = [...DIFF_TREE, "--end-of-options", commit, revision.commit];
    return runGit(args, store.call).then(splitRecords, (error) =>
      error instanceof GitExit ? undefined : Promise.reject(error),
    );
  }

  /** The paths added or modified since an ancestor. A renamed file counts as added. */
  async getChangedFiles(since: string, commit?: string): Promise<string[]> {
    if (!(await this.isShaReachable(since))) {
      throw new DifyGitError(
        "RefNotFound",
        `Commit ${since} is no ancestor of the head. List all files instead.`,
      );
    }
    const range = [since, commit ?? (await this.getHeadSha())];
    const args = [...DIFF_TREE, "--diff-filter=d", "--end-of-options"];
    return splitRecords(await this.#read((store) => runGit([...args, ...range], store.call)));
  }

  /** Whether a commit is the head or one of its ancestors. Fetches history as far as that takes. */
  async isShaReachable(sha: string): Promise<boolean> {
    if (!FULL_SHA.test(sha)) return false;
    const args = ["merge-base", "--is-ancestor", sha, await this.getHeadSha()];
    return this.#read((store) => store.searchHistory(() => succeeds(runGit(args, store.call))));
  }

  /** One file's bytes, as committed. */
  async readFile(path: string): Promise<Buffer> {
    const entry = (await this.listAllFiles()).find((each) => each.path === path && each.kind !== "submodule");
    let problem = "there is no such file";
    for await (const result of this.readBlobs(entry ? [{ ...entry, maxBytes: LIMITS.textFileBytes }] : [])) {
      if ("bytes" in result) return result.bytes;
      problem = "error" in result ? result.error : `it is too large (${result.oversize} bytes)`;
    }
    throw new DifyGitError("GitFailed", `Failed to read file: ${path}: ${problem}.`);
  }

  /** Keeps the caches within their size limit. Call it when done. */
  async close(): Promise<void> {
    await this.#store?.close();
  }

  /** @internal Asks the remote whether we may read it, which an empty repository allows too. */
  async checkAccess(): Promise<void> {
    await (await this.#open()).listRefs(false).catch((error) => Promise.reject(this.#explain(error)));
  }

  /** @internal The address under which others know the repository: a checkout stands for its origin. */
  async publicAddress(): Promise<Address> {
    if (this.address.transport !== "local") return this.address;
    const origin = await (await this.#open()).origin();
    try {
      const address = parseAddress(origin ?? "");
      return address.transport === "local" ? this.address : address;
    } catch {
      return this.address;
    }
  }

  /** @internal */
  async *readBlobs(requests: BlobRequest[]): AsyncGenerator<BlobResult, void> {
    await this.ensureCloned();
    yield* readBlobs((await this.head()).store, requests);
  }

  /** @internal */
  attributes(sources: Map<string, string>, paths: string[]): Promise<Map<string, Attributes>> {
    return checkAttributes(sources, paths, this.#options.signal).catch((error) =>
      Promise.reject(this.#explain(error)),
    );
  }

  /** @internal */
  head(): Promise<Head> {
    this.#head ??= this.#resolve().catch((error) => Promise.reject(this.#explain(error)));
    return this.#head;
  }

  async #resolve(): Promise<Head> {
    const { address } = this;
    const branch = tidy(this.#options.branch);
    const tag = tidy(this.#options.tag);
    const store = await this.#open();
    const refs = await store.listRefs(!tag && (branch === "" || branch === "HEAD"));
    const linked =
      "link" in address && address.link ? followLink(refs, address.link, address.shown) : undefined;
    let revision = tag
      ? await newestRelease(refs, tag, address.shown)
      : ((branch ? undefined : linked?.revision) ?? pickRevision(refs, branch, address.shown));
    if (!FULL_SHA.test(revision.commit) || (revision.kind === "commit" && address.transport === "local")) {
      const commit = await store.findCommit(revision.commit);
      if (!commit) throw refNotFound(refs, revision.name, address.shown);
      revision = { ...revision, object: commit, commit };
    }
    return { store, revision, linkedPath: linked?.path ?? "" };
  }

  async #open(): Promise<Store> {
    const {
      credentials = {},
      home = defaultHome(),
      usersGitSetup = false,
      localRoots,
      signal,
    } = this.#options;
    if (this.address.transport === "local") {
      this.#store = await openLocal(this.address, localRoots, signal);
    } else {
      const [{ Cache }, { Remote }] = await Promise.all([import("./cache.ts"), import("./remote.ts")]);
      this.#store = new Cache(new Remote(this.address, { credentials, home, usersGitSetup, signal }));
    }
    return this.#store;
  }

  /** Reads from the store, once more after a repair if git fails. */
  async #read<T>(read: (store: Store) => Promise<T>): Promise<T> {
    await this.ensureCloned();
    const { store } = await this.head();
    return read(store)
      .catch(async (error) =>
        error instanceof GitExit && (await store.repair()) ? read(store) : Promise.reject(error),
      )
      .catch((error) => Promise.reject(this.#explain(error)));
  }

  #explain(error: unknown): unknown {
    return error instanceof GitExit ? gitFailed(this.address.shown, error.message) : error;
  }
}
