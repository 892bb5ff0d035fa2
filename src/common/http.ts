import { BlockList, isIP } from "node:net";
import { Agent, type Dispatcher, EnvHttpProxyAgent } from "undici";
import { DifyGitError } from "./errors.ts";
import { bareHost } from "./hostname.ts";
import { trustedCertificates } from "./pem.ts";

const variable = (name: string) => (process.env[name.toLowerCase()] || process.env[name] || "").trim();

/** Connections that honour the proxy variables as git does, and a private certificate authority. */
export function httpAgent(caCertificate: string | undefined): Dispatcher {
  const tls = caCertificate ? { ca: trustedCertificates(caCertificate) } : {};
  // One agent for each origin, because on its own undici sends HTTPS through HTTP_PROXY too.
  const factory = (origin: string | URL) => {
    const { protocol, hostname } = new URL(origin);
    const proxy = proxyAddress(protocol === "https:" ? "HTTPS_PROXY" : "HTTP_PROXY");
    const noProxy = variable("NO_PROXY");
    return new EnvHttpProxyAgent({
      httpProxy: proxy,
      httpsProxy: proxy,
      // undici matches names, but not ranges such as 10.0.0.0/8.
      noProxy: noProxy.split(/[\s,]+/).some((range) => isInRange(hostname, range)) ? "*" : noProxy,
      // Proxies often refuse to tunnel to port 80.
      proxyTunnel: false,
      connect: tls,
      requestTls: tls,
      proxyTls: tls,
      // Dify closes a connection that has been idle for about two seconds.
      keepAliveTimeout: 1000,
      keepAliveMaxTimeout: 1000,
    });
  };
  return new Agent({ factory });
}

function proxyAddress(name: string): string {
  const general = variable("ALL_PROXY");
  const typed = variable(name) || (general.startsWith("socks") ? "" : general);
  const address = !typed || typed.includes("://") ? typed : `http://${typed}`;
  if (!address || URL.canParse(address)) return address;
  throw new DifyGitError("InvalidSetting", `Invalid proxy address in ${name}. Use http://host:port.`);
}

/** As in git, a name is not resolved, so only a host given as an address can be in a range. */
function isInRange(hostname: string, range: string): boolean {
  const address = bareHost(hostname);
  const [, network = "", bits] = /^(.+)\/(\d+)$/.exec(range) ?? [];
  const version = isIP(address);
  if (!version || isIP(network) !== version || Number(bits) > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? "ipv4" : "ipv6";
  const subnet = new BlockList();
  subnet.addSubnet(network, Number(bits), family);
  return subnet.check(address, family);
}

/** fetch says only "fetch failed"; the reason is at the end of the chain of causes. */
export function rootCause(error: unknown): unknown {
  if (error instanceof AggregateError) return rootCause(error.errors[0]);
  return error instanceof Error && error.cause ? rootCause(error.cause) : error;
}
