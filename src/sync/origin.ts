import { tidy } from "../common/words.ts";
import type { Address } from "../git/address.ts";
import type { GitClient } from "../git/client.ts";
import { filePage, type RefName } from "../git/hosts.ts";
import { homeOf, sameRepository } from "../git/identity.ts";
import type { Head, Source } from "./settings.ts";

/** Where a source's files come from, as others know it. */
export interface Origin extends Head {
  /** One spelling of the repository's address, with no secret. */
  repo: string;
  /** A file's web page for a link within a text, which must not change with the commit. */
  linkTo(path: string): string | undefined;
  isRepo(address: string): boolean;
  /** Whether the source follows a branch or tag of this name. */
  follows(ref: string): boolean;
}

/** Asks the remote its one question. */
export async function findOrigin(git: GitClient, address: Address, source: Source): Promise<Origin> {
  const { revision } = await git.head();
  const repo = homeOf(address);
  const host = address.transport === "local" ? undefined : (source.hostType ?? address.hostType);
  const ref: RefName = { name: revision.name, kind: revision.kind };
  const lasting: RefName = ref.kind === "commit" ? { name: "HEAD", kind: "branch" } : ref;
  const range = tidy(source.tag);
  const semver = range ? (await import("semver")).default : undefined;
  return {
    repo,
    commit: revision.commit,
    ref,
    pageOf: (path) => host && filePage(host, repo, ref, path),
    linkTo: (path) => host && filePage(host, repo, lasting, path),
    isRepo: (other) => sameRepository(other, repo) || sameRepository(other, git.address.shown),
    follows: (name) => name === ref.name || (semver?.satisfies(name, range) ?? false),
  };
}
