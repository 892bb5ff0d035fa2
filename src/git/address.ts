import { isAbsolute, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { DifyGitError } from "../common/errors.ts";
import { LIMITS } from "../common/limits.ts";
import { maskAddress, TOKEN_PREFIX } from "../common/mask.ts";
import { tidy } from "../common/words.ts";
import { type Link, readBrowserAddress, unescapeUrl } from "./browser-address.ts";
import { type HostType, hostTypeOf } from "./hosts.ts";

export interface LocalAddress {
  transport: "local";
  /** As typed. */
  shown: string;
  path: string;
}

export interface RemoteAddress {
  transport: "https" | "http" | "ssh" | "git";
  /** As typed, less any secret. */
  shown: string;
  /** What git connects to. It holds no secret. */
  url: string;
  hostname: string;
  port: string;
  path: string;
  hostType?: HostType;
  link?: Link;
  username?: string;
  token?: string;
}

export type Address = LocalAddress | RemoteAddress;

const HOST_AND_PORT = /^(?:[\p{L}\d_][\p{L}\d_.-]*|\[[\da-f:.]+\])(?::\d{1,5})?$/iu;
const FULL_NAME = /^(.*\.\p{L}[\p{L}\d-]+\.?|\d+(\.\d+){3}|\[.*\]|localhost)(:\d+)?$/iu;
const SCP_STYLE = /^(?:([\w][\w.+-]*)@)?([\w][\w.-]+|\[[\da-f:]+\]):([^:-].*)$/i;
const WITHOUT_SCHEME = /^[a-z\d][a-z\d.-]{0,250}\.[a-z]{2,20}(?::\d{1,5})?\/./i;
const KEPT_IN_QUERY = /^(path|version|at|ref_type)=/;

/** Reads a repository's address in any of the ways that people copy one. */
export function parseAddress(input: string): Address {
  const typed = tidy(input).replace(/^git clone +/, "");
  const address = typed.length > LIMITS.addressLength || /\p{Cc}/u.test(typed) ? undefined : read(typed);
  if (address) return address;
  throw new DifyGitError(
    "InvalidUrl",
    `Invalid repository URL: ${maskAddress(typed)}. ` +
      "Use https://host/owner/repo.git, git@host:owner/repo.git, or the full path of a local repository.",
  );
}

function read(typed: string): Address | undefined {
  if (isAbsolute(typed) || /^\.\.?([/\\]|$)/.test(typed)) {
    return { transport: "local", shown: typed, path: resolve(typed) };
  }
  const [, scheme, rest = ""] = /^(?:git\+)?([a-z]+):\/\/(.*)$/is.exec(typed) ?? [];
  const transport = scheme?.toLowerCase();
  if (transport === "https" || transport === "http") return readHttp(transport, rest);
  if (transport === "ssh" || transport === "git") return readSshOrGit(transport, rest);
  if (transport === "file") return readFileUrl(typed);
  if (transport || /^(https?|ssh|file):/i.test(typed)) return undefined;
  return WITHOUT_SCHEME.test(typed) ? readHttp("https", typed) : readScpStyle(typed);
}

function readFileUrl(typed: string): LocalAddress | undefined {
  try {
    return { transport: "local", shown: typed, path: resolve(fileURLToPath(typed)) };
  } catch {
    return undefined;
  }
}

function readHttp(transport: "https" | "http", text: string): RemoteAddress | undefined {
  const { user, password, rest } = splitUser(text);
  if (!HOST_AND_PORT.test(firstPart(rest)) || !URL.canParse(`${transport}://${rest}`)) return undefined;
  const url = new URL(
    `${transport}://${rest.replace(/^raw\.githubusercontent\.com(\/[^/]+\/[^/]+)/, "github.com$1/blob")}`,
  );
  const { path, hostType, link } = readBrowserAddress(url, hostTypeOf(url.hostname, url.pathname));
  if (path === "/") return undefined;

  // A name with no password is a token (https://TOKEN@host), unless it reads like an account's.
  const likeToken = /^([^.@]{16,}|[^@]{40,})$/.test(user) || TOKEN_PREFIX.test(user);
  const loneToken = password === undefined && likeToken && !path.includes(`/${user}/`);
  const nameIsToken = loneToken || password === "" || password === "x-oauth-basic";
  const query = url.search
    .slice(1)
    .split("&")
    .filter((pair) => KEPT_IN_QUERY.test(pair));
  return {
    transport,
    shown: `${transport}://${rest.split(/[?#]/, 1)[0]}${query.length > 0 ? `?${query.join("&")}` : ""}`,
    url: url.origin + path,
    hostname: url.hostname,
    port: url.port,
    path,
    hostType,
    link,
    username: (nameIsToken ? undefined : user) || undefined,
    token: (nameIsToken ? user : password) || undefined,
  };
}

function readSshOrGit(transport: "ssh" | "git", text: string): RemoteAddress | undefined {
  const { user, rest } = splitUser(text);
  const host = firstPart(rest);
  const path = withoutClosingSlashes(rest.slice(host.length));
  if (!HOST_AND_PORT.test(host) || !path.startsWith("/") || !/^(\w[\w.+@-]*)?$/.test(user)) return undefined;
  const [, name = host, port = ""] = /^(.*):(\d+)$/.exec(host) ?? [];
  const hostname = name.toLowerCase();
  const login = `${transport}://${user ? `${user}@` : ""}`;
  const hostType = hostTypeOf(hostname, path);
  return {
    transport,
    shown: login + rest,
    url: login + host + path,
    hostname,
    port,
    path,
    hostType,
    username: user,
  };
}

function readScpStyle(typed: string): RemoteAddress | undefined {
  const url = withoutClosingSlashes(typed);
  const [, username, host, path] = SCP_STYLE.exec(url) ?? [];
  // In user:password@host/path, the "path" would hold the password.
  if (!host || !path || (!username && path.includes("@"))) return undefined;
  const hostname = host.toLowerCase();
  return {
    transport: "ssh",
    shown: typed,
    url,
    hostname,
    port: "",
    path,
    hostType: hostTypeOf(hostname, path),
    username,
  };
}

/**
 * People paste tokens unescaped, so `/` and `@` may stand on either side of the real `@`.
 * It is the first one that a full server name follows. A path may hold an `@` too.
 */
function splitUser(text: string): { user: string; password?: string; rest: string } {
  const starts = [0, ...[...text.matchAll(/@/g)].slice(0, 20).map((match) => match.index + 1)];
  const hosts = starts.filter(
    (at) => text.includes("/", at) && HOST_AND_PORT.test(firstPart(text.slice(at))),
  );
  const withoutDots = hosts[0] === 0 ? 0 : hosts.at(-1);
  const start = hosts.find((at) => FULL_NAME.test(firstPart(text.slice(at)))) ?? withoutDots ?? 0;
  const [user = "", ...password] = text.slice(0, Math.max(start - 1, 0)).split(":");
  return {
    user: unescapeUrl(user),
    password: password.length > 0 ? unescapeUrl(password.join(":")) : undefined,
    rest: text.slice(start),
  };
}

const firstPart = (text: string) => text.split("/", 1)[0] ?? "";

function withoutClosingSlashes(text: string): string {
  let end = text.length;
  while (text[end - 1] === "/") end--;
  return text.slice(0, end);
}
