import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { crawler, failureOf, filesOf } from "../support/crawl.ts";
import { repository } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";
import { setEnvironment } from "../support/settings.ts";
import { serveSsh, sshKey } from "../support/ssh.ts";

const FILES = { "a.md": "A" };

async function host(key = sshKey()) {
  const repo = repository(FILES);
  return { repo, key, ...(await serveSsh(repo, { keys: [key] })) };
}

test.each([
  ["ed25519", " "],
  ["rsa", ""],
  ["ecdsa", "\r\n"],
])("an %s key whose line breaks became %j works, crawl after crawl", async (type, lineBreak) => {
  const { url, key, repo } = await host(sshKey({ type }));
  const { files } = crawler({ ssh_private_key: key.private.replaceAll("\n", lineBreak) });
  expect(await files(url)).toEqual(FILES);
  repo.commit({ "b.md": "B" });
  expect(await files(url)).toEqual({ "b.md": "B" });
});

test("a key's passphrase works, or is named when wrong or missing", async () => {
  const { url, key } = await host(sshKey({ passphrase: "open sesame" }));
  const using = (ssh_passphrase) => filesOf(url, {}, { ssh_private_key: key.private, ssh_passphrase });
  expect(await using("open sesame")).toEqual(FILES);
  expect(await failureOf(using("wrong"))).toMatch(/^InvalidCredential: The SSH passphrase is wrong/);
  expect(await failureOf(using(""))).toMatch(/^InvalidCredential: The SSH private key needs a passphrase/);
});

test("another key, or none, is refused without a prompt, though the repository is cached", async () => {
  const { url, key } = await host();
  const { files, home } = crawler({ ssh_private_key: key.private });
  await files(url);
  const using = (ssh_private_key) => failureOf(crawler({ ssh_private_key }, { home }).files(url));
  expect(await using(sshKey().private)).toMatch(/^AuthenticationFailed: .*public half is registered/);
  expect(await using("")).toMatch(/^AuthenticationFailed: .*set an SSH private key/);
  expect(await using(key.public)).toMatch(/^InvalidCredential: The SSH private key is a public key/);
  expect(await failureOf(files(url.replace("handbook", "nope")))).toMatch(/^RepositoryNotFound: /);
});

test("a host is remembered at first contact, and a changed key refused with a remedy that works", async () => {
  const { url, key, changeHostKey } = await host(sshKey({ passphrase: "verification" }));
  const home = join(scratch(), "it's 100% odd");
  const { files } = crawler({ ssh_private_key: key.private, ssh_passphrase: "verification" }, { home });
  await files(url);

  changeHostKey();
  const failure = await failureOf(files(url));
  expect(failure).toMatch(/^UntrustedHost: The SSH host key of .* has changed/);
  writeFileSync(/remove the host's line from (.*)\.$/.exec(failure)[1], "");
  expect(await files(url, { sync_mode: "full" })).toEqual(FILES);
});

test.each(["\n", " ", ""])("pinned host keys, joined by %j, are the only ones trusted", async (lineBreak) => {
  const { url, key, knownHost, changeHostKey } = await host();
  const lines = [
    `a.example ${sshKey({ type: "ecdsa" }).public}`,
    knownHost(),
    `b.example ${sshKey().public}`,
  ];
  const credentials = { ssh_private_key: key.private, known_hosts: lines.join(lineBreak) };
  expect(await filesOf(url, {}, credentials)).toEqual(FILES);
  changeHostKey();
  expect(await failureOf(filesOf(url, {}, credentials))).toMatch(/^UntrustedHost: .*not among the pinned/);
});

test("an scp-style address works through the user's own ssh command", async () => {
  const { port, key } = await host();
  const trust = `-o StrictHostKeyChecking=accept-new -o UserKnownHostsFile=${join(scratch(), "hosts")}`;
  setEnvironment({ GIT_SSH_COMMAND: `ssh -F /dev/null -p ${port} -i ${key.path} ${trust}` });
  expect(await crawler({}, { usersGitSetup: true }).files("git@127.0.0.1:/acme/handbook.git")).toEqual(FILES);
});
