import { DifyGitError } from "../common/errors.ts";
import { maskAddress } from "../common/mask.ts";
import { readSecret } from "../common/secrets.ts";
import { tidy } from "../common/words.ts";

const DEFAULT_PORT = "5003";

export const WHERE_TO_LOOK =
  "Dify shows the address and the key under Plugins or Integrations, behind the bug icon.";

/** Dify's debug socket, and the key that names a workspace there. */
export interface DebugTarget {
  host: string;
  port: number;
  key: string;
}

export async function debugTarget(env: NodeJS.ProcessEnv): Promise<DebugTarget> {
  const address = tidy(env.REMOTE_INSTALL_URL) || tidy(env.REMOTE_INSTALL_HOST);
  const key = tidy(await readSecret("REMOTE_INSTALL_KEY", env));
  if (!address || !key) {
    const missing = address ? "REMOTE_INSTALL_KEY" : "REMOTE_INSTALL_URL";
    throw new DifyGitError("InvalidSetting", `${missing} is not set. Put it in .env. ${WHERE_TO_LOOK}`);
  }
  // The socket is plain TCP, but people type a scheme out of habit.
  const parts = /^(?:[a-z]+:\/\/)?(?:\[([\da-f:]+)\]|([\w.-]+))(?::(\d+))?\/?$/i.exec(address);
  const host = parts?.[1] ?? parts?.[2];
  const port = parts?.[3] ?? (tidy(env.REMOTE_INSTALL_PORT) || DEFAULT_PORT);
  if (!host || !/^[1-9]\d*$/.test(port) || Number(port) > 65535) {
    const problem = host ? `port: ${port}` : `address: ${maskAddress(address)}`;
    throw new DifyGitError(
      "InvalidSetting",
      `Invalid debug ${problem}. Set REMOTE_INSTALL_URL to a host and a port, such as localhost:${DEFAULT_PORT}.`,
    );
  }
  return { host, port: Number(port), key };
}
