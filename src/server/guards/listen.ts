import { BlockList, isIP } from "node:net";
import { DifyGitError } from "../../common/errors.ts";

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8, "ipv4");
LOOPBACK.addAddress("::1", "ipv6");

export function isLoopback(host: string): boolean {
  const version = isIP(host);
  return version ? LOOPBACK.check(host, version === 4 ? "ipv4" : "ipv6") : host.toLowerCase() === "localhost";
}

/** Throws if other machines could reach the API at `host` with nothing to guard it. */
export function refuseUnsafeListen(host: string, token: string | undefined): void {
  if (token?.trim() || isLoopback(host)) return;
  throw new DifyGitError(
    "InvalidSetting",
    `Will not listen on ${host || "every address"} without a token: anyone who reached it could start syncs. ` +
      "Set DIFY_GIT_API_TOKEN to a long random text, or listen on 127.0.0.1.",
  );
}
