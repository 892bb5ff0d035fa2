import { type Dispatcher, EnvHttpProxyAgent } from "undici";
import { trustedCertificates } from "./pem.ts";

/** Connections that honour HTTP_PROXY, HTTPS_PROXY, NO_PROXY and a private certificate authority. */
export function httpAgent(caCertificate: string | undefined): Dispatcher {
  const { env } = process;
  const tls = caCertificate ? { ca: trustedCertificates(caCertificate) } : {};
  const proxy = (name: string) => {
    const address = env[name] || env[name.toUpperCase()] || "";
    return !address || address.includes("://") ? address : `http://${address}`;
  };
  return new EnvHttpProxyAgent({
    httpProxy: proxy("http_proxy"),
    httpsProxy: proxy("https_proxy"),
    noProxy: env.no_proxy || env.NO_PROXY || "",
    // Proxies often refuse to tunnel to port 80.
    proxyTunnel: false,
    connect: tls,
    requestTls: tls,
    proxyTls: tls,
    // Dify closes a connection that has been idle for about two seconds.
    keepAliveTimeout: 1000,
    keepAliveMaxTimeout: 1000,
  });
}

/** fetch says only "fetch failed"; the reason is at the end of the chain of causes. */
export function rootCause(error: unknown): unknown {
  if (error instanceof AggregateError) return rootCause(error.errors[0]);
  return error instanceof Error && error.cause ? rootCause(error.cause) : error;
}
