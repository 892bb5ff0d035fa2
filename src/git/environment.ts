import { devNull } from "node:os";

export type GitConfig = [key: string, value: string][];

const PASSED_ON = ["PATH", "TMPDIR", "SYSTEMROOT", "SSL_CERT_FILE", "SSL_CERT_DIR", "GIT_SSL_CAINFO"];
const PROXIES = ["http_proxy", "https_proxy", "all_proxy", "no_proxy"];

/** Set when we are called from a git hook, or able to print headers. Ours hold secrets. */
const NEVER_INHERITED =
  /^(DIFY_|GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|NAMESPACE|OBJECT_|ALTERNATE_|QUARANTINE_|TRACE|CURL_VERBOSE))/;

const NO_SURPRISES = {
  LC_ALL: "C.UTF-8",
  LANGUAGE: "",
  GIT_TERMINAL_PROMPT: "0",
  GIT_ASKPASS: "",
  SSH_ASKPASS_REQUIRE: "never",
  GCM_INTERACTIVE: "never",
  GIT_NO_REPLACE_OBJECTS: "1",
  GIT_NO_LAZY_FETCH: "1",
  GIT_DEFAULT_REF_FORMAT: "files",
  GIT_ALLOW_PROTOCOL: "https:http:ssh:git",
  // Outside any repository, whatever the working directory is.
  GIT_DIR: devNull,
};

/** A short list of variables: none of the machine's git settings, agents or `.netrc` files apply. */
export function isolatedEnvironment(): NodeJS.ProcessEnv {
  return {
    ...Object.fromEntries(PASSED_ON.map((name) => [name, process.env[name] || undefined])),
    ...proxies(),
    ...NO_SURPRISES,
    HOME: devNull,
    GIT_CONFIG_GLOBAL: devNull,
    // Git for Windows keeps its TLS settings in the system file.
    GIT_CONFIG_NOSYSTEM: process.platform === "win32" ? "0" : "1",
  };
}

/** The user's own setup: credential helper, SSH agent, URL rewrites. */
export function usersEnvironment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !NEVER_INHERITED.test(name));
  return { ...Object.fromEntries(inherited), ...proxies(), ...NO_SURPRISES };
}

/** For commands that only read a repository on disk. They can reach no remote. */
export function offlineEnvironment(gitDir: string): NodeJS.ProcessEnv {
  return withConfig({ ...isolatedEnvironment(), GIT_DIR: gitDir, GIT_ALLOW_PROTOCOL: "" }, [
    // The repository may be someone else's, and these settings of its own would run a program or write to it.
    ["core.fsmonitor", "false"],
    ["core.hooksPath", devNull],
    ["core.splitIndex", "false"],
    // git would otherwise keep every pack that it reads mapped, whole.
    ["core.packedGitWindowSize", "16m"],
    ["core.packedGitLimit", "64m"],
  ]);
}

/** Adds settings through the environment, which keeps them out of argument lists and files. */
export function withConfig(env: NodeJS.ProcessEnv, config: GitConfig): NodeJS.ProcessEnv {
  const first = Number(env.GIT_CONFIG_COUNT) || 0;
  const entries = config.flatMap(([key, value], index) => [
    [`GIT_CONFIG_KEY_${first + index}`, key],
    [`GIT_CONFIG_VALUE_${first + index}`, value],
  ]);
  return { ...env, ...Object.fromEntries(entries), GIT_CONFIG_COUNT: String(first + config.length) };
}

/** git ignores HTTP_PROXY in capitals, and Dify's daemon sets these variables to nothing. */
function proxies(): NodeJS.ProcessEnv {
  const { env } = process;
  return Object.fromEntries(PROXIES.map((name) => [name, env[name] || env[name.toUpperCase()] || undefined]));
}
