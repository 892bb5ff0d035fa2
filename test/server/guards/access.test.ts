import { describe, expect, test } from "vitest";
import { refuseUnsafeListen } from "../../../src/server/guards/guards.ts";
import { guarded } from "./guarded.ts";

const bearer = (token) => ({ authorization: `Bearer ${Buffer.from(token).toString("latin1")}` });
const basic = (login) => ({ authorization: `Basic ${Buffer.from(login).toString("base64")}` });

describe("listening", () => {
  test.each(["127.0.0.1", "127.8.0.1", "::1", "::ffff:127.0.0.1", "LocalHost"])(
    "%s needs no token",
    (host) => {
      expect(() => refuseUnsafeListen(host, undefined)).not.toThrow();
    },
  );

  test.each(["0.0.0.0", "::", "", "0", "192.0.2.7", "127.0.0.1.example"])("%j needs one", (host) => {
    expect(() => refuseUnsafeListen(host, undefined)).toThrow(/Set DIFY_GIT_API_TOKEN/);
    expect(() => refuseUnsafeListen(host, " ")).toThrow(/Set DIFY_GIT_API_TOKEN/);
    expect(() => refuseUnsafeListen(host, "a token")).not.toThrow();
  });
});

describe("the token", () => {
  test("comes as a bearer token or as a password, and in no other way", async () => {
    const token = "a:b 密钥";
    const { send, status } = await guarded({ token });
    for (const headers of [bearer(token), basic(`:${token}`), basic(`anyone:${token}`)]) {
      expect(await status("GET /", headers)).toBe(200);
    }
    for (const headers of [
      bearer("a:b"),
      bearer(`${token}!`),
      basic(token),
      basic(":"),
      { cookie: "token=a" },
    ]) {
      expect(await status("GET /", headers)).toBe(401);
    }
    expect(await send(`GET /?token=${encodeURIComponent(token)}`)).toMatchObject({
      error: "unauthorized",
      message: expect.stringMatching(/missing.*DIFY_GIT_API_TOKEN/),
      headers: { "www-authenticate": expect.stringMatching(/^Basic .*, Bearer /) },
    });
  });

  test("can be replaced while running, and an emptied one lets nobody in", async () => {
    const { settings, status } = await guarded({ token: "old" });
    const statuses = () =>
      Promise.all([{}, bearer("old"), bearer("new")].map((each) => status("GET /", each)));
    expect(await statuses()).toEqual([401, 200, 401]);
    settings.token = undefined;
    expect(await statuses()).toEqual([503, 503, 503]);
    settings.token = "new";
    expect(await statuses()).toEqual([401, 401, 200]);
  });

  test("is optional on loopback alone", async () => {
    expect(await (await guarded()).status("GET /")).toBe(200);
    expect(await (await guarded({ host: "0.0.0.0" })).status("GET /")).toBe(503);
  });
});

describe("names", () => {
  const NAMES = ["localhost:80", "[::1]:80", "192.0.2.7", "Sync.Example.:8443", "localhost.example", "a b"];
  const answered = async (options) => {
    const { status } = await guarded(options);
    const statuses = await Promise.all(NAMES.map((host) => status("GET /", { host, ...bearer("t") })));
    return NAMES.filter((_, index) => statuses[index] === 200);
  };

  test("with no token, only those that cannot be rebound are answered", async () => {
    expect(await answered({})).toEqual(NAMES.slice(0, 3));
  });

  test("a list adds to them, with a token or without", async () => {
    expect(await answered({ allowedHosts: ["sync.example"] })).toEqual(NAMES.slice(0, 4));
    expect(await answered({ allowedHosts: ["https://sync.example/git"], token: "t" })).toEqual(
      NAMES.slice(0, 4),
    );
  });

  test("with a token and no list, any name is answered", async () => {
    expect(await answered({ token: "t" })).toEqual(NAMES);
  });

  test("a tunnel that was opened for webhooks does not publish the API", async () => {
    const { send } = await guarded();
    expect(await send("GET /", { "x-forwarded-host": "tunnel.example" })).toMatchObject({
      error: "forbidden",
      message: expect.stringMatching(/"tunnel.example".*allowed_hosts/),
    });
  });
});

test.each([
  ["a program", "POST", {}, 200],
  ["the page", "POST", { "sec-fetch-site": "same-origin", origin: "https://proxy.example" }, 200],
  ["the page over plain HTTP", "POST", { origin: "http://localhost:7" }, 200],
  [
    "the page behind a plain proxy",
    "POST",
    { origin: "http://proxy.example", "x-requested-with": "dify-git" },
    200,
  ],
  ["a link on another site", "GET", { "sec-fetch-site": "cross-site", "sec-fetch-dest": "document" }, 200],
  ["a form on another site", "POST", { "sec-fetch-site": "cross-site", "sec-fetch-dest": "document" }, 403],
  ["a frame on another site", "GET", { "sec-fetch-site": "cross-site", "sec-fetch-dest": "iframe" }, 403],
  ["a page on another port", "POST", { "sec-fetch-site": "same-site" }, 403],
  ["a page on another port, over plain HTTP", "POST", { origin: "http://localhost:8" }, 403],
  ["a sandboxed page", "POST", { origin: "null" }, 403],
  ["another site asking for CORS", "OPTIONS", { origin: "http://other.example" }, 403],
])("a request from %s, with the token", async (_, method, headers, expected) => {
  const { send } = await guarded({ token: "t" });
  const answer = await send(`${method} /`, { host: "localhost:7", ...basic(":t"), ...headers });
  expect(answer.status).toBe(expected);
  expect(answer.headers).not.toHaveProperty("access-control-allow-origin");
});

test("even a refusal forbids framing, sniffing and caching", async () => {
  const { headers } = await (await guarded({ token: "t" })).send("GET /");
  expect(headers).toMatchObject({
    "content-security-policy": expect.stringMatching(/default-src 'none'.*frame-ancestors 'none'/),
    "x-content-type-options": "nosniff",
    "cache-control": "no-store",
  });
  expect(headers).not.toHaveProperty("x-powered-by");
});
