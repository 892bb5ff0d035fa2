import { execFileSync, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import ssh2 from "ssh2";
import { listen } from "./listen.ts";
import { needProgram } from "./programs.ts";
import { gitEnvironment } from "./repository.ts";
import { scratch } from "./scratch.ts";

/** A new pair of keys from ssh-keygen. One round keeps a passphrase quick to check. */
export function sshKey({ type = "ed25519", passphrase = "", args = [] } = {}) {
  const path = join(scratch(), "key");
  const bits = type === "rsa" ? ["-b", "2048"] : [];
  const keygen = ["-q", "-t", type, ...bits, "-a", "1", "-C", "", "-N", passphrase, "-f", path];
  needProgram("ssh");
  execFileSync("ssh-keygen", [...keygen, ...args]);
  return { path, private: readFileSync(path, "utf8"), public: readFileSync(`${path}.pub`, "utf8").trim() };
}

/**
 * Serves a repository over SSH to the holders of `keys`.
 * `lfs` is what it answers to `git-lfs-authenticate`.
 */
export async function serveSsh(repo, { keys, lfs = undefined }) {
  let hostKey = sshKey();
  const port = await listen(
    createServer((socket) => {
      socket.setNoDelay();
      new ssh2.Server({ hostKeys: [hostKey.private] }, welcome).injectSocket(socket);
    }),
  );

  function welcome(client) {
    client.on("error", () => {});
    client.on("authentication", (attempt) =>
      keys.some((key) => proves(attempt, key)) ? attempt.accept() : attempt.reject(["publickey", "password"]),
    );
    client.on("session", (accept) => {
      const env = { ...gitEnvironment };
      accept()
        .on("env", (_accept, _reject, { key, val }) => Object.assign(env, { [key]: val }))
        .on("exec", (accept, _reject, { command }) => run(command, env, accept()));
    });
  }

  function run(command, env, channel) {
    const finish = (status) => {
      channel.exit(status);
      channel.end();
    };
    if (lfs && command.startsWith("git-lfs-authenticate ")) {
      return channel.write(JSON.stringify(lfs), () => finish(0));
    }
    if (!/^git-upload-pack '\/acme\/handbook(\.git)?'$/.test(command)) {
      return channel.stderr.write("ERROR: Repository not found.\n", () => finish(1));
    }
    const git = spawn("git", ["-c", "uploadpack.allowFilter=true", "upload-pack", repo.path], { env });
    channel.pipe(git.stdin).on("error", () => {});
    git.stdout.pipe(channel, { end: false });
    git.on("close", (status) => channel.write("", () => finish(status ?? 1)));
  }

  return {
    url: `ssh://git@127.0.0.1:${port}/acme/handbook.git`,
    port,
    /** The line that ssh-keyscan would print. */
    knownHost: () => `[127.0.0.1]:${port} ${hostKey.public}`,
    changeHostKey() {
      hostKey = sshKey();
    },
  };
}

function proves({ method, key, signature, blob, hashAlgo }, pair) {
  const known = ssh2.utils.parseKey(pair.public);
  if (method !== "publickey" || !key.data.equals(known.getPublicSSH())) return false;
  return !signature || known.verify(blob, signature, hashAlgo) === true;
}
