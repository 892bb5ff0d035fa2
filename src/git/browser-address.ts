import type { HostType } from "./hosts.ts";

/** What a browser's address says beyond the repository. */
export type Link =
  /** Most hosts join ref and path with a slash, so only the remote's refs can part them. */
  { refAndPath: string; prefer?: "tag" } | { ref?: string; path: string };

interface BrowserAddress {
  /** The path to clone from, still escaped. */
  path: string;
  hostType?: HostType;
  link?: Link;
}

const CODE_PAGES = ["tree", "blob", "raw", "blame", "edit", "commit", "commits", "tags"];
const OTHER_PAGES = ["issues", "pull", "pulls", "pull-requests", "actions", "releases", "branches", "wiki"];

export function unescapeUrl(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Finds the repository in the address of one of its pages. A clone address passes through. */
export function readBrowserAddress(url: URL, known: HostType | undefined): BrowserAddress {
  const parts = url.pathname.split("/").filter(Boolean);
  const upTo = (end: number) => `/${parts.slice(0, end).join("/")}`;
  const from = (start: number) => unescapeUrl(parts.slice(start).join("/"));
  const page = (end: number, hostType: HostType | undefined, refStart?: number): BrowserAddress => {
    const refAndPath = refStart === undefined ? "" : from(refStart);
    const tagged = /^tags?$/.test(parts[(refStart ?? 0) - 1] ?? "") || url.search.includes("ref_type=tags");
    const link = refAndPath ? { refAndPath, prefer: tagged ? ("tag" as const) : undefined } : undefined;
    return { path: upTo(end), hostType, link };
  };
  const routeAt = (matches: (route: string, index: number) => boolean) =>
    parts.findIndex((part, index) => index >= 2 && matches(part, index));

  const gitlab = routeAt((route) => route === "-");
  const github = CODE_PAGES.includes(parts[2] ?? "") && !(parts[2] === "raw" && isRefKind(parts[3]));
  const azure = parts.indexOf("_git");
  // Further on, these words may be the names of folders in the repository.
  const inCode = (github && parts.length > 4) || gitlab >= 0;
  if (azure >= 0 && (!inCode || known === "azure")) {
    const ref = qualifyAzureVersion(url.searchParams.get("version") ?? "");
    return {
      path: upTo(azure + 2),
      hostType: "azure",
      link: { ref, path: url.searchParams.get("path") ?? "" },
    };
  }
  if (parts.at(-1)?.endsWith(".git") && !inCode) return page(parts.length, known);
  if (github && (parts.length > 3 || known === "github") && (gitlab < 0 || known === "github")) {
    return page(2, known ?? "github", 3);
  }
  if (gitlab >= 0) {
    const hasRef = CODE_PAGES.includes(parts[gitlab + 1] ?? "") || parts[gitlab + 1] === "releases";
    return page(gitlab, "gitlab", hasRef ? gitlab + 2 : undefined);
  }
  if (known === "bitbucket")
    return page(2, known, ["src", "branch"].includes(parts[2] ?? "") ? 3 : undefined);

  const gitea = routeAt((route, index) => ["src", "raw"].includes(route) && isRefKind(parts[index + 1]));
  if (gitea >= 0) return page(gitea, "gitea", gitea + 2);

  const repos = routeAt(
    (route, index) => route === "repos" && /^(projects|users)$/.test(parts[index - 2] ?? ""),
  );
  if (repos >= 0 && parts[repos + 1]) {
    const owner = `${parts[repos - 2] === "users" ? "~" : ""}${parts[repos - 1]}`;
    const path = `/${[...parts.slice(0, repos - 2), "scm", owner, parts[repos + 1]].join("/")}.git`;
    const folder = ["browse", "raw"].includes(parts[repos + 2] ?? "") ? from(repos + 3) : "";
    return {
      path,
      hostType: "bitbucket-server",
      link: { ref: url.searchParams.get("at") ?? "", path: folder },
    };
  }
  if (parts[2] === "releases" && parts[3] === "tag") return page(2, known, 4);
  // On GitLab, and on hosts that we cannot tell, the third part may be a repository in a subgroup.
  const flat = known !== undefined && known !== "gitlab";
  return page(flat && OTHER_PAGES.includes(parts[2] ?? "") ? 2 : parts.length, known);
}

const isRefKind = (part = "") => ["branch", "tag", "commit"].includes(part);

function qualifyAzureVersion(version: string): string {
  return version.replace(/^GB/, "refs/heads/").replace(/^GT/, "refs/tags/").replace(/^GC/, "");
}
