import { writeFile } from "node:fs/promises";
import { devNull } from "node:os";
import { join } from "node:path";
import { makeFolder } from "../common/files.ts";
import { restoreKnownHosts } from "./known-hosts.ts";

const NEVER_WAITS = ["BatchMode=yes", "ConnectTimeout=30", "ServerAliveInterval=15"];

interface SshSetup {
  /** A private folder that outlives the command. */
  scratch: string;
  home: string;
  key?: string;
  knownHosts?: string;
  /** Whether the user's ssh config, agent and known hosts apply. */
  usersOwn: boolean;
}

export const rememberedHostsFile = (home: string) => join(home, "known_hosts");

/** The value of GIT_SSH_COMMAND. git hands it to a shell, so every word is quoted. */
export async function sshCommand({ scratch, home, key, knownHosts, usersOwn }: SshSetup): Promise<string> {
  const write = async (name: string, content: string) => {
    await writeFile(join(scratch, name), content, { mode: 0o600 });
    return optionPath(join(scratch, name));
  };
  const options = [...NEVER_WAITS, `StrictHostKeyChecking=${knownHosts ? "yes" : "accept-new"}`];
  if (knownHosts) {
    options.push(`UserKnownHostsFile=${await write("hosts", restoreKnownHosts(knownHosts))}`);
  } else if (!usersOwn) {
    await makeFolder(home);
    options.push(`UserKnownHostsFile=${optionPath(rememberedHostsFile(home))}`);
  }
  if (knownHosts || !usersOwn) options.push(`GlobalKnownHostsFile=${devNull}`, "UpdateHostKeys=no");
  if (!usersOwn) {
    options.push(
      "IdentitiesOnly=yes",
      "IdentityAgent=none",
      `IdentityFile=${key ? await write("key", key) : "none"}`,
    );
  }
  const words = [...(usersOwn ? [] : ["-F", devNull]), ...options.flatMap((option) => ["-o", option])];
  return ["ssh", ...words.map(shellQuote)].join(" ");
}

export const shellQuote = (word: string) => `'${word.replaceAll("'", "'\\''")}'`;

/** ssh splits an option's value at spaces, and expands `%` in it. */
const optionPath = (path: string) => JSON.stringify(path.replaceAll("%", "%%"));
