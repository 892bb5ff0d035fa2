import { createServer } from "node:https";
import { fetch } from "undici";
import { expect, onTestFinished, test } from "vitest";
import { httpAgent, rootCause } from "../../src/common/http.ts";
import { privateAuthority } from "../support/certificates.ts";
import { listen } from "../support/listen.ts";
import { startProxy } from "../support/proxy.ts";
import { setEnvironment } from "../support/settings.ts";

test("requests follow the proxy variables as git does, and certificates are always checked", async () => {
  const tls = privateAuthority();
  const host = `127.0.0.1:${await listen(createServer(tls, (_, response) => response.end("Hello")))}`;
  const proxy = await startProxy({ login: "me:p@ss" });
  const address = proxy.url.replace("http://", "me:p%40ss@");
  async function get(variables, ca = tls.ca) {
    setEnvironment({
      HTTP_PROXY: "",
      HTTPS_PROXY: "",
      ALL_PROXY: "",
      NO_PROXY: "",
      no_proxy: "",
      ...variables,
    });
    const dispatcher = httpAgent(ca);
    onTestFinished(() => dispatcher.destroy());
    const outcome = await fetch(`https://${host}`, { dispatcher }).then(
      (response) => response.text(),
      (error) => rootCause(error).code,
    );
    return [outcome, ...proxy.targets.splice(0)];
  }

  expect(await get({ HTTPS_PROXY: address })).toEqual(["Hello", host]);
  expect(await get({ ALL_PROXY: address })).toEqual(["Hello", host]);
  expect(await get({ HTTP_PROXY: address })).toEqual(["Hello"]);
  expect(await get({ HTTPS_PROXY: address, NO_PROXY: "dify.example, 127.0.0.1" })).toEqual(["Hello"]);
  for (const NO_PROXY of ["127.0.0.0/8", "fd00::/8, 127.0.0.1/32"]) {
    expect(await get({ HTTPS_PROXY: address, NO_PROXY }), NO_PROXY).toEqual(["Hello"]);
  }
  for (const NO_PROXY of ["127.0.1.0/24", "::/0", "127.0.0.0/33", "127.0.0.0/", "dify.example/8"]) {
    expect(await get({ HTTPS_PROXY: address, NO_PROXY }), NO_PROXY).toEqual(["Hello", host]);
  }
  expect(await get({ HTTPS_PROXY: address }, "")).toEqual(["SELF_SIGNED_CERT_IN_CHAIN", host]);
});
