import type { LfsPointer, LfsResult } from "./lfs-pointer.ts";
import type { Refs, Revision } from "./refs.ts";
import type { GitCall } from "./run.ts";

/** Where a repository's objects are read from: a local repository itself, or the cache of a remote one. */
export interface Store {
  /** How to run a command that reads the objects. */
  readonly call: GitCall;
  /** The one question to the remote. `withHead` also asks for its default branch. */
  listRefs(withHead: boolean): Promise<Refs>;
  /** The full id of a commit that was given by a short one. */
  findCommit(abbreviated: string): Promise<string | undefined>;
  /** Makes a commit and its trees present. */
  fetchCommit(revision: Revision): Promise<void>;
  /** Makes blobs present. */
  fetchBlobs(blobs: string[]): Promise<void>;
  /** Whether `test` passes once enough of the fetched commit's history is present. */
  searchHistory(test: () => Promise<boolean>): Promise<boolean>;
  /** Starts afresh after a read failed. False where that cannot help. */
  repair(): Promise<boolean>;
  /** Prepares to read LFS objects, and returns the way to read one of them. */
  openLfs(pointers: LfsPointer[]): Promise<(pointer: LfsPointer) => Promise<LfsResult>>;
  /** The address under which others know the repository, if it is not the one that was typed. */
  origin(): Promise<string | undefined>;
  close(): Promise<void>;
}
