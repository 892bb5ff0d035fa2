import { realpath } from "node:fs/promises";
import { isAbsolute, join, relative, resolve, sep } from "node:path";
import { codeOf, DifyGitError } from "../common/errors.ts";
import { readIfPresent } from "../common/files.ts";
import type { LocalAddress } from "./address.ts";
import { offlineEnvironment } from "./environment.ts";
import { type LfsPointer, type LfsResult, verified } from "./lfs-pointer.ts";
import { parseRefs } from "./refs.ts";
import { GitExit, runGit } from "./run.ts";
import type { Store } from "./store.ts";

/**
 * A repository on this machine, read in place and never written to. Naming its git folder
 * outright also lets git read one that another user owns.
 */
export async function openLocal(
  address: LocalAddress,
  roots?: string[],
  signal?: AbortSignal,
): Promise<Store> {
  const { gitDir, commonDir } = await locate(address, roots);
  const call = { env: offlineEnvironment(gitDir), signal };
  /** These commands say "there is none" with status 1. */
  const ask = (...args: string[]) =>
    runGit(args, call).then(
      (output) => output.toString().trim(),
      (error) => (error instanceof GitExit && error.status === 1 ? undefined : Promise.reject(error)),
    );
  const readLfs = async (pointer: LfsPointer): Promise<LfsResult> => {
    const { oid } = pointer;
    const bytes = await readIfPresent(
      join(commonDir, "lfs", "objects", oid.slice(0, 2), oid.slice(2, 4), oid),
    );
    return bytes ? verified(pointer, bytes) : { unavailable: "its content is not here; run `git lfs fetch`" };
  };
  return {
    call,
    async listRefs(withHead) {
      const [listed, head] = await Promise.all([
        ask("show-ref", "--head", "--dereference"),
        withHead ? ask("symbolic-ref", "--quiet", "HEAD") : undefined,
      ]);
      return parseRefs(`${head ? `ref: ${head}\tHEAD\n` : ""}${listed ?? ""}`);
    },
    findCommit: (abbreviated) => ask("rev-parse", "--quiet", "--verify", `${abbreviated}^{commit}`),
    fetchCommit: async () => {},
    fetchBlobs: async () => {},
    searchHistory: (test) => test(),
    repair: async () => false,
    openLfs: async () => readLfs,
    origin: () => ask("config", "remote.origin.url"),
    close: async () => {},
  };
}

async function locate({ path, shown }: LocalAddress, roots: string[] | undefined) {
  const confine = await confinement(roots, shown);
  const read = async (file: string) => {
    const content = await readIfPresent(await confine(file)).catch((error) => {
      if (codeOf(error) !== "EACCES") throw error;
      throw new DifyGitError(
        "LocalPathRefused",
        `Permission denied: ${shown}. Give this user read access to it.`,
      );
    });
    return content?.toString().trim();
  };

  // In a linked work tree or a submodule, .git is a file that names the real folder.
  const pointer = (await read(join(path, ".git")))?.replace(/^gitdir: /, "");
  for (const gitDir of [resolve(path, pointer ?? ".git"), path]) {
    if (!/^(ref: |[\da-f]{40})/.test((await read(join(gitDir, "HEAD"))) ?? "")) continue;
    const commonDir = resolve(gitDir, (await read(join(gitDir, "commondir"))) ?? ".");
    // Objects may be borrowed from other repositories, and those from others again.
    const stores = new Set([await confine(join(commonDir, "objects"))]);
    for (const store of stores) {
      await confine(join(store, "pack"));
      const borrowed = (await read(join(store, "info", "alternates")))?.split("\n") ?? [];
      for (const other of borrowed) stores.add(await confine(resolve(store, other.replace(/^".*/, "/"))));
    }
    return { gitDir, commonDir };
  }
  throw new DifyGitError(
    "RepositoryNotFound",
    `Repository not found: ${shown}. Give the repository's top folder, and choose a folder inside it with subdir.`,
  );
}

/** Returns a function that resolves a path's links, and refuses it unless it is under one of the roots. */
async function confinement(roots: string[] | undefined, shown: string) {
  const allowed =
    roots && (await Promise.all(roots.filter(Boolean).map((root) => resolveLinks(resolve(root)))));
  return async (path: string) => {
    const real = await resolveLinks(path);
    if (!allowed || allowed.some((root) => contains(root, real))) return real;
    throw new DifyGitError(
      "LocalPathRefused",
      `Local path not allowed: ${shown}. Use an HTTPS or SSH address, or have Dify's administrator ` +
        "list a folder that holds the repository in the plugin daemon's DIFY_GIT_LOCAL_ROOTS.",
    );
  };
}

/** Resolves as much as exists, so that a refusal does not reveal whether the path does. */
async function resolveLinks(path: string): Promise<string> {
  const parent = resolve(path, "..");
  return realpath(path).catch(async () =>
    parent === path ? path : join(await resolveLinks(parent), relative(parent, path)),
  );
}

function contains(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}
