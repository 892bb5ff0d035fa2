import { execFileSync } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import sshpk from "sshpk";
import { expect, test } from "vitest";
import { openKey } from "../../src/git/ssh-key.ts";
import { scratch } from "../support/scratch.ts";
import { setLimits } from "../support/settings.ts";
import { sshKey } from "../support/ssh.ts";

/** The public half, as OpenSSH itself reads it from a private key. */
function publicHalf(key) {
  const path = join(scratch(), "key");
  writeFileSync(path, key, { mode: 0o600 });
  return execFileSync("ssh-keygen", ["-y", "-P", "", "-f", path]).toString().split(/\s/, 2).join(" ");
}

const PASTED = [
  (key) => key.replaceAll("\n", " "),
  (key) => key.replaceAll("\n", ""),
  (key) => `\ufeff${key.replaceAll("\n", "\r\n")}`,
  (key) => JSON.stringify(key),
  (key) => key.replaceAll("\n", "\n    "),
  (key) => key.replaceAll("\n", " ").replaceAll(" ", "\u00a0"),
  (key) => Buffer.from(key).toString("base64"),
];

test.each([
  ["ed25519", "", []],
  ["ed25519", "pass 口令", []],
  ["ecdsa", "", ["-b", "521"]],
  ["ecdsa", "", ["-m", "PKCS8"]],
  ["ecdsa", "pass 口令", ["-m", "PKCS8"]],
  ["ecdsa", "pass 口令", ["-m", "PEM"]],
  ["rsa", "pass 口令", ["-m", "PEM"]],
])(
  "an %s key with the passphrase %j and the flags %j opens however it was pasted",
  (type, passphrase, args) => {
    const key = sshKey({ type, passphrase, args });
    for (const paste of PASTED) expect(publicHalf(openKey(paste(key.private), passphrase))).toBe(key.public);
    if (!passphrase) return;
    expect(() => openKey(key.private, "wrong")).toThrow("The SSH passphrase is wrong");
    expect(() => openKey(key.private, undefined)).toThrow("needs a passphrase");
  },
);

test("a key without its BEGIN and END lines, and a passphrase pasted with a space, still open", () => {
  const key = sshKey({ passphrase: "secret" });
  expect(publicHalf(openKey(key.private.replace(/-----.*/g, ""), "secret "))).toBe(key.public);
});

test("a PuTTY key opens, also on one line", () => {
  const key = sshKey();
  const { part } = sshpk.parsePrivateKey(key.private);
  const secret = Buffer.concat([Buffer.from([0, 0, 0, 32]), part.k.data]).toString("base64");
  const lines = [
    ...["PuTTY-User-Key-File-3: ssh-ed25519", "Encryption: none", "Comment: my key", "Public-Lines: 2"],
    ...key.public.split(" ")[1].match(/.{1,64}/g),
    ...["Private-Lines: 1", secret, "Private-MAC: 00"],
  ];
  for (const lineBreak of ["\r\n", " ", ""])
    expect(publicHalf(openKey(lines.join(lineBreak), ""))).toBe(key.public);
  expect(() => openKey(lines.join("\n").replace("none", "aes256-cbc"), "x")).toThrow(
    "export it as an OpenSSH key",
  );
});

test("a damaged key in an older cipher is refused, and does not end the process", () => {
  const key = sshKey({ passphrase: "secret", args: ["-Z", "aes256-cbc"] });
  expect(publicHalf(openKey(key.private, "secret"))).toBe(key.public);
  const body = Buffer.from(key.private.split("-----")[2], "base64");
  const lengthAt = body.indexOf(Buffer.from(key.public.split(" ")[1], "base64")) + 51;
  body.writeUInt32BE(body.readUInt32BE(lengthAt) - 1, lengthAt);
  expect(() => openKey(body.subarray(0, -1).toString("base64"), "secret")).toThrow("could not be read");
});

test("what is no usable private key says what it is", () => {
  const key = sshKey();
  const { publicKey } = generateKeyPairSync("ed25519");
  const unusual = sshKey({ passphrase: "secret", args: ["-Z", "chacha20-poly1305@openssh.com"] });
  expect(() => openKey(key.public, "")).toThrow("is a public key");
  expect(() => openKey(publicKey.export({ type: "spki", format: "pem" }), "")).toThrow("is a public key");
  expect(() => openKey(key.private.slice(0, 200), "")).toThrow("could not be read");
  expect(() => openKey(unusual.private, "secret")).toThrow(/cipher .* `ssh-keygen -p/);
  expect(() => openKey("A".repeat(70_000), "")).toThrow("too long");
});

test("a key that would take too long to open is given up on", () => {
  const key = sshKey({ passphrase: "secret", args: ["-a", "40"] });
  setLimits({ computeSeconds: 0.01 });
  expect(() => openKey(key.private, "secret")).toThrow("takes too long to open");
});
