import { once } from "node:events";
import { connect } from "node:net";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { LIMITS } from "../../../src/common/limits.ts";
import { PUSHES } from "../webhooks/deliveries.ts";
import { guarded, SECRET, tally } from "./guarded.ts";

const HOOK = "POST /webhooks/handbook";
const push = (secret) => Object.values(PUSHES.GitHub("refs/heads/main", secret));
const bearer = (token) => ({ authorization: `Bearer ${token}` });

/** Stops the clock that periods are measured by, and returns a function that moves it. */
function stopClock() {
  vi.useFakeTimers({ toFake: ["performance"] });
  onTestFinished(() => vi.useRealTimers());
  return (seconds) => vi.advanceTimersByTime(seconds * 1000);
}

describe("rates", () => {
  test("a burst of 1,000 signed webhooks is taken whole, from an address that sends unsigned ones too", async () => {
    stopClock();
    const { status } = await guarded();
    expect(await tally(100, () => status(HOOK, ...push("wrong")))).toEqual({ 401: 30, 429: 70 });
    expect(await tally(1000, () => status(HOOK, ...push(SECRET)))).toEqual({ 202: 1000 });
  });

  test("requests past the limit are told when to come back", async () => {
    const pass = stopClock();
    const { send, status } = await guarded();
    const most = LIMITS.requestsPerTenSeconds;
    const from = (_, index) => status("GET /", { "x-forwarded-for": `192.0.2.${index % 250}` });
    expect(await tally(most + 5, from)).toEqual({ 200: most, 429: 5 });
    expect(await status(HOOK, ...push(SECRET))).toBe(202);
    pass(4);
    expect(await send("GET /")).toMatchObject({ error: "rate_limited", headers: { "retry-after": "6" } });
    pass(6);
    expect(await status("GET /")).toBe(200);
  });

  test.each([
    ["a short token locks the address out for the minute", "short", 429],
    ["a long token does not lock its holder out", "3f9c1e7a5b2d8f604c1e", 200],
  ])("guessing at %s", async (_, token, expected) => {
    const pass = stopClock();
    const { status } = await guarded({ token });
    expect(await tally(40, () => status("GET /"))).toEqual({ 401: 40 });
    expect(await tally(40, () => status("GET /", bearer("wrong")))).toEqual({ 401: 30, 429: 10 });
    expect(await status("GET /", bearer(token))).toBe(expected);
    pass(60);
    expect(await status("GET /", bearer(token))).toBe(200);
  });
});

describe("an API body", () => {
  test.each(["application/json", "application/x-www-form-urlencoded", "text/plain"])(
    "is read as JSON when it is called %s",
    async (type) => {
      const { send } = await guarded();
      const { body } = await send("POST /", { "content-type": type }, '{"dry_run":true}');
      expect(body).toEqual({ dry_run: true });
    },
  );

  test("may be left out, but not be broken, compressed or large", async () => {
    const { send, status } = await guarded();
    expect(await status("POST /")).toBe(200);
    expect(await send("POST /", {}, "dry_run=true")).toMatchObject({ error: "invalid_request" });
    expect(await status("POST /", { "content-encoding": "gzip" }, gzipSync("{}"))).toBe(400);
    expect(await send("POST /", {}, `{}${" ".repeat(LIMITS.apiBodyBytes)}`)).toMatchObject({
      error: "too_large",
      message: expect.stringContaining("16.0 KiB"),
    });
  });
});

describe("a webhook's body", () => {
  const most = LIMITS.webhookBodyBytes;
  const headers = { "x-gitlab-token": SECRET };

  test("may be as large as the limit, time after time", async () => {
    const { send } = await guarded();
    for (let round = 0; round < 3; round++) {
      expect(await send(HOOK, headers, Buffer.alloc(most))).toMatchObject({ status: 202, bytes: most });
    }
  });

  test("is refused before it ends when it is larger, whether or not it says so", async () => {
    const { open } = await guarded();
    const declared = open(HOOK, { ...headers, "content-length": most + 1 });
    declared.outgoing.flushHeaders();
    const undeclared = open(HOOK, headers);
    undeclared.outgoing.write(Buffer.alloc(most + 1));
    expect(await declared.answer).toMatchObject({ error: "too_large" });
    expect(await undeclared.answer).toMatchObject({ error: "too_large" });
  });

  test("cannot fill the memory by arriving a byte at a time", async () => {
    const { port } = await guarded();
    const socket = connect(port, "127.0.0.1");
    onTestFinished(() => socket.destroy());
    socket.write(`${HOOK} HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\n`);
    socket.write("1\r\na\r\n".repeat(70_000));
    expect(String(await once(socket, "data"))).toMatch(/^HTTP\/1.1 503/);
  });

  test("that never ends makes way for later ones", async () => {
    const { open, status } = await guarded();
    const stalled = [];
    for (let sender = 0; sender < 3; sender++) {
      const { outgoing, answer } = open(HOOK);
      await new Promise((resolve) => outgoing.write(Buffer.alloc(most), resolve));
      stalled.push({ outgoing, answer });
    }
    expect(await stalled[0].answer).toMatchObject({ error: "unavailable" });
    expect(await status(HOOK, ...push(SECRET))).toBe(202);
    for (const { outgoing } of stalled) outgoing.end();
    expect(await Promise.all(stalled.map(async ({ answer }) => (await answer).status))).toEqual([
      503, 401, 401,
    ]);
  });
});
