import { expect, test } from "vitest";
import { LEAVE_OUT, leftOutByName, leftOutByText } from "../../../src/content/document/leave-out.ts";
import { githubToken, noise, privateKey } from "./secrets.ts";

const without = (kind) => LEAVE_OUT.filter((other) => other !== kind);

test.each([
  ["web/package-lock.json", undefined, "lock", "lock-files"],
  ["pnpm-lock.yaml", undefined, "lock", "lock-files"],
  ["Cargo.lock", undefined, "lock", "lock-files"],
  ["go.sum", undefined, "lock", "lock-files"],
  [".terraform.lock.hcl", undefined, "lock", "lock-files"],
  ["app.min.js", undefined, "minified", "minified"],
  ["app.css.map", undefined, "minified", "minified"],
  ["api.ts", { "linguist-generated": "set" }, "generated", "generated"],
  ["lib/x.c", { "linguist-vendored": "true" }, "vendored", "vendored"],
])("%s is left out unless allowed", (path, attributes, reason, kind) => {
  expect(leftOutByName({ path, attributes }, LEAVE_OUT)).toEqual({ reason });
  expect(leftOutByName({ path, attributes }, without(kind))).toBeUndefined();
});

test.each([
  ["docs/lock.md", undefined],
  ["src/file-lock.ts", undefined],
  ["schemas/door-lock.json", undefined],
  ["admin.js", undefined],
  ["api.ts", { "linguist-generated": "false", "linguist-vendored": "unset" }],
])("%s is kept", (path, attributes) => {
  expect(leftOutByName({ path, attributes }, LEAVE_OUT)).toBeUndefined();
});

test("minified code is known by its lines, and prose with long lines is not minified", async () => {
  const text = `/*! A licence */\n${"a=f(b);".repeat(500)}\n`;
  expect(await leftOutByText("bundle.js", text, LEAVE_OUT)).toEqual({ reason: "minified" });
  expect(await leftOutByText("bundle.js", text, without("minified"))).toBeUndefined();
  expect(await leftOutByText("essay.md", text, LEAVE_OUT)).toBeUndefined();
  expect(await leftOutByText("app.js", "a = f(b);\n".repeat(500), LEAVE_OUT)).toBeUndefined();
});

const curve = { namedCurve: "P-256" };
const locked = { cipher: "aes-128-cbc", passphrase: "open" };

test.each([
  ["an RSA key", "private key", privateKey("rsa", { modulusLength: 1024 })],
  ["an Ed25519 key", "private key", privateKey("ed25519")],
  ["an EC key", "private key", privateKey("ec", curve, { type: "sec1" })],
  ["an encrypted key", "private key", privateKey("ec", curve, locked)],
  ["an encrypted key with headers", "private key", privateKey("ec", curve, { type: "sec1", ...locked })],
  ["a key in JSON", "private key", JSON.stringify({ private_key: privateKey("ed25519") })],
  ["a key in YAML", "private key", privateKey("ed25519").replace(/^/gm, "        ")],
  ["a GitHub token", "github token", `token: ${githubToken()}`],
  ["a GitLab token", "gitlab token", `glpat-${noise(20)}`],
  ["a Dify key", "dify token", `Bearer dataset-${noise(24)}`],
  ["an AWS key", "aws token", `aws_secret_access_key = ${noise(40)}`],
  ["a database's address", "password in an address", `postgres://app:${noise(16)}@db.internal/app`],
])("%s is named by kind and line, and never quoted", async (_, kind, secret) => {
  const text = `# Setup\n\n${secret}\n`;
  expect(await leftOutByText("a.md", text, LEAVE_OUT)).toEqual({
    reason: "secret",
    detail: `${kind} on line 3`,
  });
  expect(await leftOutByText("a.md", text, without("secrets"))).toBeUndefined();
});

test.each([
  `ghp_${"x".repeat(36)}`,
  "xoxb-your-bot-token",
  "postgres://postgres:difyai123456@db:5432/dify",
  "https://alice:hunter2@git.example.com",
  privateKey("ed25519").replace(/\n.*\n/, "\n...\n"),
  privateKey("ed25519").replace(/\n.*\n/, `\n${"X".repeat(64)}\n`),
  "import app-configurationmanagerhelp",
])("the placeholder %j is no secret", async (text) => {
  expect(await leftOutByText("a.md", text, LEAVE_OUT)).toBeUndefined();
});

test("a placeholder does not hide a secret after it", async () => {
  const text = `ghp_${"x".repeat(36)}\n${githubToken()}`;
  expect(await leftOutByText("a.md", text, LEAVE_OUT)).toMatchObject({ detail: "github token on line 2" });
});
