import { DifyGitError } from "../common/errors.ts";
import { type Address, parseAddress } from "../git/address.ts";
import { type GitAccess, GitClient } from "../git/client.ts";
import type { Credentials } from "../git/credentials.ts";
import { restoreKnownHosts } from "../git/known-hosts.ts";
import { type ProviderCredentials, parseCredentials } from "./parameters.ts";

export class GitDatasourceProvider {
  readonly #access: GitAccess;

  constructor(access: GitAccess = {}) {
    this.#access = access;
  }

  /** Throws if something cannot be parsed, or if the test repository refuses it. None at all is valid. */
  async _validate_credentials(input: Record<string, unknown>): Promise<void> {
    const saved = parseCredentials(input);
    if (saved.ssh_private_key)
      (await import("../git/ssh-key.ts")).openKey(saved.ssh_private_key, saved.ssh_passphrase);
    if (saved.ca_certificate) (await import("../common/pem.ts")).trustedCertificates(saved.ca_certificate);
    if (saved.known_hosts) restoreKnownHosts(saved.known_hosts);
    if (!saved.repo_url) return;

    const address = parseAddress(saved.repo_url);
    checkSecretFits(saved, address);
    await new GitClient(saved.repo_url, {
      ...this.#access,
      credentials: credentialsFor(address, saved),
    }).checkAccess();
  }
}

function checkSecretFits(
  { access_token, ssh_private_key }: ProviderCredentials,
  { transport, shown }: Address,
): void {
  if (transport === "ssh" && access_token && !ssh_private_key) {
    throw new DifyGitError(
      "InvalidCredential",
      `An access token does not work with the SSH address ${shown}. Use the HTTPS address, or an SSH private key.`,
    );
  }
  if (transport.startsWith("http") && ssh_private_key && !access_token) {
    throw new DifyGitError(
      "InvalidCredential",
      `An SSH private key does not work with the HTTPS address ${shown}. Use the SSH address, or an access token.`,
    );
  }
}

/** The saved credentials that may go to this address. With a test repository, secrets go to its host alone. */
export function credentialsFor(address: Address, saved: ProviderCredentials): Credentials {
  const trust = { knownHosts: saved.known_hosts, caCertificate: saved.ca_certificate };
  if (saved.repo_url && !sameHost(parseAddress(saved.repo_url), address)) return trust;
  return {
    ...trust,
    token: saved.access_token,
    username: saved.username,
    sshKey: saved.ssh_private_key,
    sshPassphrase: saved.ssh_passphrase,
  };
}

function sameHost(tested: Address, wanted: Address): boolean {
  if (tested.transport === "local" || wanted.transport === "local" || tested.hostname !== wanted.hostname)
    return false;
  if (tested.transport === wanted.transport) return tested.port === wanted.port;
  // A host has both SSH and HTTPS, but a token never drops to plain HTTP or moves to an unknown port.
  return wanted.transport === "ssh" || (wanted.transport === "https" && wanted.port === "");
}
