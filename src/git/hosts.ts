export const HOST_TYPES = [
  "github",
  "gitlab",
  "gitea",
  "gitee",
  "bitbucket",
  "bitbucket-server",
  "azure",
] as const;
export type HostType = (typeof HOST_TYPES)[number];

export interface RefName {
  name: string;
  kind: "branch" | "tag" | "commit";
}

interface Host {
  hostname: RegExp;
  /** The user name that goes with a token. */
  username: string;
  /** A file's page, given the repository's address without `.git`. */
  page(repository: string, ref: RefName, path: string): string;
}

/** Parentheses are escaped too, since they would end a Markdown link. */
const escapeUrl = (text: string) =>
  encodeURIComponent(Buffer.from(text).toString())
    .replaceAll("%2F", "/")
    .replaceAll("(", "%28")
    .replaceAll(")", "%29");

const under = (route: string): Host["page"] => {
  return (repository, ref, path) => `${repository}/${route}/${escapeUrl(ref.name)}/${escapeUrl(path)}`;
};

const AZURE_VERSION = { branch: "GB", tag: "GT", commit: "GC" };
const REF_FOLDER = { branch: "refs/heads/", tag: "refs/tags/", commit: "" };

const HOSTS: Record<HostType, Host> = {
  github: { hostname: /\bgithub\b|\.ghe\.com$/, username: "x-access-token", page: under("blob") },
  gitlab: { hostname: /\b(gitlab|jihulab)\b/, username: "oauth2", page: under("-/blob") },
  gitee: { hostname: /\bgitee\b/, username: "oauth2", page: under("blob") },
  gitea: {
    hostname: /\b(gitea|forgejo|codeberg)\b/,
    username: "oauth2",
    page: (repository, ref, path) => under(`src/${ref.kind}`)(repository, ref, path),
  },
  bitbucket: { hostname: /(^|\.)bitbucket\.org$/, username: "x-token-auth", page: under("src") },
  "bitbucket-server": {
    hostname: /\bbitbucket\b/,
    username: "x-token-auth",
    page(repository, ref, path) {
      const home = repository.replace(/(?:\/scm)?\/(~?)([^/]+)\/([^/]+)$/, (_, personal, owner, name) =>
        personal ? `/users/${owner}/repos/${name}` : `/projects/${owner}/repos/${name}`,
      );
      return `${home}/browse/${escapeUrl(path)}?at=${escapeUrl(REF_FOLDER[ref.kind] + ref.name)}`;
    },
  },
  azure: {
    hostname: /(^|\.)(dev\.azure|visualstudio)\.com$/,
    username: "pat",
    page: (repository, ref, path) =>
      `${repository}?path=/${escapeUrl(path)}&version=${AZURE_VERSION[ref.kind]}${escapeUrl(ref.name)}`,
  },
};

/** Tokens whose prefix decides their user name, wherever they are hosted. */
const TOKEN_USERNAMES: [prefix: RegExp, username: string][] = [
  [/^ATAT/, "x-bitbucket-api-token-auth"],
  [/^glcbt-/, "gitlab-ci-token"],
  [/^(gh[pousr]|github_pat)_/, "x-access-token"],
];

export function hostTypeOf(hostname: string, path: string): HostType | undefined {
  const named = HOST_TYPES.find((type) => HOSTS[type].hostname.test(hostname));
  if (named) return named;
  if (/\/_git\/[^/]+\/?$/.test(path)) return "azure";
  return /\/scm\/[^/]+\/[^/]+\.git$/.test(path) ? "bitbucket-server" : undefined;
}

export function usernameFor(type: HostType | undefined, token: string): string {
  // A host that we cannot tell is most often GitLab, or one that takes any name.
  return TOKEN_USERNAMES.find(([prefix]) => prefix.test(token))?.[1] ?? HOSTS[type ?? "gitlab"].username;
}

export function filePage(type: HostType, repository: string, ref: RefName, path: string): string {
  return HOSTS[type].page(repository, ref, path);
}
