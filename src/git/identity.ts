import { type Address, parseAddress, type RemoteAddress } from "./address.ts";
import { unescapeUrl } from "./browser-address.ts";

/** One spelling for a repository: its web address without `.git`, or its local path. */
export function homeOf(address: Address): string {
  if (address.transport === "local") return address.path.replace(/[/\\]?\.git$/, "");
  const path = address.path.replace(/\.git$/, "").replace(/^\/?/, "/");
  if (address.hostType === "azure") return azureHome(address, path);
  if (address.transport.startsWith("http")) return new URL(address.url).origin + path;
  // SSH has a port of its own, and on the large hosts a second name for port 443.
  return `https://${address.hostname.replace(/^(alt)?ssh\./, "")}${path}`;
}

function azureHome({ transport, hostname, url }: RemoteAddress, path: string): string {
  const overSsh = /^\/v3\/([^/]+\/[^/]+)\/([^/]+)$/.exec(path);
  if (overSsh) return `https://dev.azure.com/${overSsh[1]}/_git/${overSsh[2]}`;
  const organisation = /^([^.]+)\.visualstudio\.com$/.exec(hostname)?.[1];
  if (organisation) return `https://dev.azure.com/${organisation}${path.replace("/DefaultCollection", "")}`;
  return transport === "ssh" ? `https://${hostname}${path}` : url;
}

/** Whether two addresses name one repository, whatever their scheme, port, case or escaping. */
export function sameRepository(one: string, other: string): boolean {
  try {
    return one === other || identityOf(one) === identityOf(other);
  } catch {
    return false;
  }
}

function identityOf(typed: string): string {
  const home = homeOf(parseAddress(typed));
  const [, hostname, path = ""] = /^https?:\/\/(?:www\.)?(.+?)(?::\d+)?(\/.*)$/.exec(home) ?? [];
  // Bitbucket Data Center adds /scm over HTTP only.
  return hostname ? `${hostname}${unescapeUrl(path).replace(/^\/scm\//, "/")}`.toLowerCase() : home;
}
