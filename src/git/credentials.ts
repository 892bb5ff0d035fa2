import { DifyGitError } from "../common/errors.ts";
import { LIMITS } from "../common/limits.ts";
import { readSecret } from "../common/secrets.ts";
import { tidy } from "../common/words.ts";
import type { RemoteAddress } from "./address.ts";
import { usernameFor } from "./hosts.ts";

export interface Credentials {
  /** For HTTPS. Sent as a Bearer header if it starts with `Bearer `, and otherwise as a password. */
  token?: string;
  username?: string;
  sshKey?: string;
  sshPassphrase?: string;
  /** Pins the SSH host's keys. Without it they are remembered at first contact. */
  knownHosts?: string;
  /** A private certificate authority, as PEM. */
  caCertificate?: string;
}

export interface HttpLogin {
  scheme: "Basic" | "Bearer";
  username: string;
  token: string;
}

export function httpLogin(address: RemoteAddress, credentials: Credentials): HttpLogin | undefined {
  const typed = tidy(credentials.token) || address.token;
  if (!typed || !address.transport.startsWith("http")) return undefined;
  const token = typed.replace(/^Bearer\s+/i, "");
  // Bitbucket Cloud puts the account's name in clone addresses, yet refuses it with a token.
  const fromAddress = address.hostType === "bitbucket" && !address.token ? undefined : address.username;
  const username = tidy(credentials.username) || fromAddress || usernameFor(address.hostType, token);
  if (token.length + username.length > LIMITS.keyLength || /\p{Cc}/u.test(token + username)) {
    throw new DifyGitError(
      "InvalidCredential",
      "The access token or user name is too long, or holds a line break. Paste it alone, on one line.",
    );
  }
  return { scheme: token !== typed || /^bearer$/i.test(username) ? "Bearer" : "Basic", username, token };
}

/** What follows the scheme in an Authorization header. */
export function authorizationValue({ scheme, username, token }: HttpLogin): string {
  return scheme === "Bearer" ? token : Buffer.from(`${username}:${token}`).toString("base64");
}

/** The credentials that the DIFY_GIT_ variables, or their `_FILE` twins, hold right now. */
export async function credentialsFromEnvironment(): Promise<Credentials> {
  return {
    token: await readSecret("DIFY_GIT_TOKEN"),
    username: await readSecret("DIFY_GIT_USERNAME"),
    sshKey: await readSecret("DIFY_GIT_SSH_KEY"),
    sshPassphrase: await readSecret("DIFY_GIT_SSH_PASSPHRASE"),
    knownHosts: await readSecret("DIFY_GIT_KNOWN_HOSTS"),
    caCertificate: await readSecret("DIFY_GIT_CA_CERT"),
  };
}
