import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { withScratch } from "../common/files.ts";
import { type Mask, maskFor } from "../common/mask.ts";
import type { RemoteAddress } from "./address.ts";
import { authorizationValue, type Credentials, type HttpLogin, httpLogin } from "./credentials.ts";
import { type GitConfig, isolatedEnvironment, usersEnvironment, withConfig } from "./environment.ts";
import { explainRemoteFailure } from "./failures.ts";
import { GitExit, runGit, succeeds } from "./run.ts";
import { rememberedHostsFile, sshCommand } from "./ssh.ts";

/** The name by which commands refer to the remote. Its address is never written to the cache. */
export const REMOTE = "source";

/** Reads the secret from the environment, so that it is in no argument list. */
const CREDENTIAL_HELPER = `!f() { printf 'username=%s\\npassword=%s\\n' "$LOGIN_NAME" "$LOGIN_TOKEN"; }; f`;

export interface RemoteOptions {
  credentials: Credentials;
  home: string;
  usersGitSetup: boolean;
  signal?: AbortSignal;
}

interface RemoteCall {
  gitDir?: string;
  config?: GitConfig;
  input?: string;
}

/** Runs git against one remote, with the caller's credentials and nobody else's. */
export class Remote {
  readonly address: RemoteAddress;
  readonly options: RemoteOptions;
  readonly login: HttpLogin | undefined;
  readonly mask: Mask;
  /** The user's own git setup applies only where no secret was given. */
  readonly usersOwn: boolean;
  readonly #hasSecret: boolean;
  #key: string | undefined;

  constructor(address: RemoteAddress, options: RemoteOptions) {
    const { sshKey } = options.credentials;
    this.address = address;
    this.options = options;
    this.login = httpLogin(address, options.credentials);
    this.#hasSecret = Boolean(address.transport === "ssh" ? sshKey : this.login);
    this.usersOwn = options.usersGitSetup && !this.#hasSecret;
    const header = this.login && authorizationValue(this.login);
    // The passphrase never leaves this process, and as an ordinary word it would garble git's messages.
    this.mask = maskFor([this.login?.token, header, address.token, sshKey]);
  }

  /** Runs a command. A failure is a `GitExit`, masked, for the caller to inspect or `explain`. */
  async git(args: string[], { gitDir, config = [], input }: RemoteCall = {}): Promise<Buffer> {
    const run = (extra: NodeJS.ProcessEnv) => {
      const base = this.usersOwn ? usersEnvironment() : isolatedEnvironment();
      const secrets = { LOGIN_NAME: this.login?.username, LOGIN_TOKEN: this.login?.token };
      const env = { ...base, ...secrets, ...extra, GIT_DIR: gitDir ?? base.GIT_DIR };
      return runGit(args, {
        env: withConfig(env, [...this.#config(), ...config]),
        input,
        signal: this.options.signal,
      });
    };
    const needsFiles = this.address.transport === "ssh" || this.options.credentials.caCertificate;
    try {
      return await (needsFiles ? withScratch(async (scratch) => run(await this.#files(scratch))) : run({}));
    } catch (error) {
      throw error instanceof GitExit ? new GitExit(error.status, this.mask(error.message)) : error;
    }
  }

  explain(error: unknown): unknown {
    if (!(error instanceof GitExit)) return error;
    const remembered = this.usersOwn ? "~/.ssh/known_hosts" : rememberedHostsFile(this.options.home);
    return explainRemoteFailure(error.message, {
      url: this.address.shown,
      overSsh: this.address.transport === "ssh",
      hasSecret: this.#hasSecret,
      hostsFile: this.options.credentials.knownHosts ? undefined : remembered,
    });
  }

  #config(): GitConfig {
    const { url, transport, username } = this.address;
    const config: GitConfig = [[`remote.${REMOTE}.url`, url]];
    if (!transport.startsWith("http")) return config;
    const { origin } = new URL(url);
    config.push(["http.lowSpeedLimit", "1"], ["http.lowSpeedTime", "60"]);
    if (this.login?.scheme === "Bearer") {
      // git would carry an extra header along to wherever it is redirected.
      config.push([`http.${origin}.extraHeader`, `Authorization: Bearer ${this.login.token}`]);
      config.push(["http.followRedirects", "false"]);
    } else if (this.login) {
      config.push(["credential.helper", ""], [`credential.${origin}.helper`, CREDENTIAL_HELPER]);
    } else if (username) {
      config.push([`credential.${origin}.username`, username]);
    }
    return config;
  }

  /** Writes what git and ssh can only read from files, and returns the variables that name them. */
  async #files(scratch: string): Promise<NodeJS.ProcessEnv> {
    const { credentials, home } = this.options;
    if (this.address.transport !== "ssh") {
      const { trustedCertificates } = await import("../common/pem.ts");
      const file = join(scratch, "ca.pem");
      await writeFile(file, trustedCertificates(credentials.caCertificate ?? "").join("\n"));
      return { GIT_SSL_CAINFO: file, GIT_PROXY_SSL_CAINFO: file };
    }
    const { knownHosts, sshKey, sshPassphrase } = credentials;
    if (this.usersOwn && !knownHosts && (await hasOwnSshCommand())) return {};
    if (sshKey) this.#key ??= (await import("./ssh-key.ts")).openKey(sshKey, sshPassphrase);
    const command = await sshCommand({ scratch, home, key: this.#key, knownHosts, usersOwn: this.usersOwn });
    return { GIT_SSH_COMMAND: command, GIT_SSH_VARIANT: "ssh" };
  }
}

async function hasOwnSshCommand(): Promise<boolean> {
  const env = usersEnvironment();
  return (
    Boolean(env.GIT_SSH_COMMAND || env.GIT_SSH) || succeeds(runGit(["config", "core.sshCommand"], { env }))
  );
}
