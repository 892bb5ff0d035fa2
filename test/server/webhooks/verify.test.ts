import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { verifyWebhook } from "../../../src/server/webhooks/verify.ts";
import { PUSHES, signingToken } from "./deliveries.ts";

const MAIN = "refs/heads/main";
const MINUTE = 60_000;
const SIGN_THE_BODY = /GitHub|GitLab, signed|Gitea|Forgejo|Bitbucket/;

describe.each(Object.entries(PUSHES))("%s", (host, push) => {
  const secretOf = host === "GitLab, signed" ? signingToken : String;
  const secret = secretOf("pa:ss w+rd/密钥%41");

  test("is believed with the secret, and with no other", () => {
    expect(verifyWebhook(push(MAIN, secret), secret)).toBe(true);
    for (const other of ["wrong", "pa:ss", "pa:ss w+rd/密钥%41!", ""]) {
      expect(verifyWebhook(push(MAIN, secretOf(other)), secret)).toBe(false);
    }
  });

  test("is never believed by a source whose secret is empty", () => {
    expect(verifyWebhook(push(MAIN, secretOf("")), secretOf(""))).toBe(false);
  });

  if (SIGN_THE_BODY.test(host)) {
    test("is not believed once its body is changed", () => {
      const { body } = push("refs/heads/other", secret);
      expect(verifyWebhook({ headers: push(MAIN, secret).headers, body }, secret)).toBe(false);
    });
  }
});

test.each([
  [
    "x-hub-signature-256",
    "Hello, World!",
    "757107ea0eb2509fc211221cce984b8a37570b6d7586c22c46f4379c8b043e17",
  ],
  ["x-hub-signature", "Hello World!", "a4771c39fbe90f317c7824e83ddef3caae9cb3d976c214ace1f2937e133263c9"],
])("the example that GitHub or Atlassian publishes for %s is believed", (name, text, signature) => {
  const delivery = { headers: { [name]: `sha256=${signature}` }, body: Buffer.from(text) };
  expect(verifyWebhook(delivery, "It's a Secret to Everybody")).toBe(true);
});

test.each([
  ["GitLab, signed", 5],
  ["Gitee, signed", 60],
])("%s holds for %i minutes either way", (host, minutes) => {
  const secret = signingToken("a key");
  const believed = (offset) =>
    verifyWebhook(PUSHES[host](MAIN, secret, Date.now() + offset * MINUTE), secret);
  expect([-minutes - 1, 1 - minutes, minutes - 1, minutes + 1].map(believed)).toEqual([
    false,
    true,
    true,
    false,
  ]);
});

test("one good signature among several is enough, as while a key is replaced", () => {
  const secret = signingToken("a key");
  const { headers, body } = PUSHES["GitLab, signed"](MAIN, secret);
  headers["webhook-signature"] = `v1,b2xk ${headers["webhook-signature"]}`;
  expect(verifyWebhook({ headers, body }, secret)).toBe(true);
});

test("made-up headers are refused, and never throw", () => {
  const names = Object.values(PUSHES).flatMap((push) => Object.keys(push(MAIN, "whsec_a2V5").headers));
  const odd = fc.constantFrom("", "sha256=", "v1,", "%", "Basic ", "Basic Og==", `${Date.now()}`);
  const headers = fc.dictionary(fc.constantFrom(...names), fc.oneof(fc.string({ unit: "binary" }), odd));
  const body = fc
    .tuple(fc.constantFrom("", "payload=", "payload=%"), fc.string())
    .map((parts) => parts.join(""));
  fc.assert(
    fc.property(headers, body, (headers, text) => {
      expect(verifyWebhook({ headers, body: Buffer.from(text) }, "whsec_a2V5")).toBe(false);
    }),
    { seed: 7, numRuns: 500 },
  );
});
