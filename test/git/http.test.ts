import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { privateAuthority } from "../support/certificates.ts";
import { crawler, failureOf, filesOf } from "../support/crawl.ts";
import { loginOf, serveGit } from "../support/git-server.ts";
import { spyOnGit } from "../support/git-spy.ts";
import { startProxy } from "../support/proxy.ts";
import { repository } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";
import { setEnvironment } from "../support/settings.ts";

const FILES = { "a.md": "A" };
const TOKEN = "s3cr3t/to+ken@x==";
const serve = (settings?) => serveGit(repository(FILES), settings);

describe("tokens", () => {
  test.each([
    ["in its field", (url) => [url, { access_token: ` "${TOKEN}"\n` }]],
    ["in the address", (url) => [url.replace("//", `//ci:${TOKEN}@`), {}]],
    ["escaped in the address", (url) => [url.replace("//", `//ci:${encodeURIComponent(TOKEN)}@`), {}]],
  ])("a token with = / + and @ works %s, and shows in no result, argument or file", async (_, place) => {
    const [url, credentials] = place((await serve({ token: TOKEN })).url);
    const { crawl, home, stored } = crawler(credentials);
    const git = spyOnGit();
    const result = await crawl(url);

    expect(result.files).toEqual(FILES);
    expect(git.commands()).toContainEqual(expect.stringMatching(/^fetch /));
    const onDisk = readdirSync(home, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ parentPath, name }) => readFileSync(join(parentPath, name), "latin1"));
    expect(JSON.stringify([result, [...stored], git.commands(), onDisk])).not.toContain("s3cr3t");
  });

  test("a server that wants a certain user name works through the setting, or the address", async () => {
    const { url } = await serve({ token: TOKEN, username: "deploy+7" });
    const access_token = TOKEN;
    expect(await failureOf(filesOf(url, {}, { access_token }))).toMatch(/^AuthenticationFailed: .*user name/);
    expect(await filesOf(url, {}, { access_token, username: "deploy+7" })).toEqual(FILES);
    expect(await filesOf(url.replace("//", "//deploy+7@"), {}, { access_token })).toEqual(FILES);
  });

  test("a server that wants a Bearer header works through the token's prefix", async () => {
    const { url } = await serve({ token: TOKEN, bearer: true });
    expect(await filesOf(url, {}, { access_token: `Bearer ${TOKEN}` })).toEqual(FILES);
    for (const access_token of [TOKEN, "Bearer wrong"]) {
      expect(await failureOf(filesOf(url, {}, { access_token }))).toMatch(/^AuthenticationFailed: /);
    }
  });

  test("a cached repository is not served to a caller whom the remote refuses", async () => {
    const repo = repository(FILES);
    const { url } = await serveGit(repo, { token: TOKEN });
    const { files, home } = crawler({ access_token: TOKEN });
    await files(url);
    for (const credentials of [{}, { access_token: "wrong" }]) {
      for (const branch of ["", "main", repo.head(), repo.head().slice(0, 8)]) {
        const failure = await failureOf(crawler(credentials, { home }).files(url, { branch }));
        expect(failure).toContain(`AuthenticationFailed: Authentication failed for ${url}.`);
      }
    }
  });

  test.each([TOKEN, `Bearer ${TOKEN}`])(
    "%s does not follow a redirect to another server",
    async (access_token) => {
      const elsewhere = await serve({ token: TOKEN });
      const intercept = (_, response) =>
        response.writeHead(302, { Location: `${elsewhere.url}/info/refs?service=git-upload-pack` }).end();
      const { url } = await serve({ intercept });
      expect(await failureOf(filesOf(url, {}, { access_token }))).toMatch(
        /^AuthenticationFailed|It redirects/,
      );
      expect(elsewhere.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
    },
  );

  test("the user's credential helper applies on the command line only, and nothing ever prompts", async () => {
    const { url, requests } = await serve({ token: "from-helper" });
    const HOME = scratch();
    const asked = join(HOME, "asked");
    mkdirSync(asked);
    writeFileSync(join(HOME, "askpass"), `#!/bin/sh\ntouch ${asked}/yes\n`, { mode: 0o755 });
    setEnvironment({ HOME, GIT_ASKPASS: join(HOME, "askpass"), SSH_ASKPASS: join(HOME, "askpass") });
    const asUser = () => crawler({}, { usersGitSetup: true }).files(url);
    expect(await failureOf(asUser())).toMatch(/^AuthenticationFailed: .*set an access token/);

    writeFileSync(join(HOME, ".gitconfig"), "[credential]\nhelper = store\n");
    writeFileSync(
      join(HOME, ".git-credentials"),
      url.replace("//", "//me:from-helper@").replace(/\/acme.*/, "\n"),
    );
    writeFileSync(join(HOME, ".netrc"), "machine 127.0.0.1 login netrc password wrong\n");
    expect(await failureOf(filesOf(url))).toMatch(/^AuthenticationFailed/);
    expect(requests.map(({ headers }) => loginOf(headers.authorization)).join("")).toBe("");

    writeFileSync(join(HOME, ".netrc"), "");
    expect(await asUser()).toEqual(FILES);
    expect(readdirSync(asked)).toEqual([]);
  });
});

describe("certificates and proxies", () => {
  test("a private CA is trusted once it is given, even on one line, and no other is", async () => {
    const tls = privateAuthority();
    const { url } = await serve({ tls, token: TOKEN });
    const trusting = (ca_certificate) => filesOf(url, {}, { access_token: TOKEN, ca_certificate });
    expect(await trusting(tls.ca.replaceAll("\n", " "))).toEqual(FILES);
    for (const ca of ["", privateAuthority().ca]) {
      expect(await failureOf(trusting(ca))).toMatch(
        /^UntrustedHost: The TLS certificate .* set the CA certificate/,
      );
    }
    expect(await failureOf(trusting("ca.pem"))).toMatch(
      /^InvalidCredential: The CA certificate could not be read/,
    );
  });

  test("a certificate for another name is refused", async () => {
    const tls = privateAuthority("DNS:other.example");
    const { url } = await serve({ tls });
    expect(await failureOf(filesOf(url, {}, { ca_certificate: tls.ca }))).toMatch(/^UntrustedHost: /);
  });

  test.each(["HTTPS_PROXY", "HTTP_PROXY"])(
    "%s is used, except for the hosts in NO_PROXY",
    async (variable) => {
      const tls = variable === "HTTPS_PROXY" ? privateAuthority() : undefined;
      const { url, port } = await serve({ tls });
      const proxy = await startProxy();
      setEnvironment({ [variable]: proxy.url, [variable.toLowerCase()]: "" });
      expect(await filesOf(url, {}, { ca_certificate: tls?.ca })).toEqual(FILES);
      expect(new Set(proxy.targets.splice(0))).toEqual(new Set([`127.0.0.1:${port}`]));

      setEnvironment({ NO_PROXY: "git.example,127.0.0.1" });
      expect(await filesOf(url, {}, { ca_certificate: tls?.ca })).toEqual(FILES);
      expect(proxy.targets).toEqual([]);
    },
  );

  test("a proxy that refuses its password is named as the cause", async () => {
    const tls = privateAuthority();
    const { url } = await serve({ tls });
    const proxy = await startProxy({ login: "me:right" });
    const through = (login) => {
      setEnvironment({ HTTPS_PROXY: proxy.url.replace("//", `//${login}@`) });
      return filesOf(url, {}, { ca_certificate: tls.ca });
    };
    expect(await through("me:right")).toEqual(FILES);
    expect(await failureOf(through("me:wrong"))).toMatch(/^AuthenticationFailed: The proxy refused access/);
  });
});

describe("failures", () => {
  const answer =
    (status, headers = {}, body = "") =>
    (_, response) =>
      response.writeHead(status, headers).end(body);
  const signIn = ({ path }, response) =>
    path === "/login" ? response.end("<html>") : response.writeHead(302, { Location: "/login" }).end();

  test.each([
    ["403", answer(403), /^AuthenticationFailed: Authentication failed for http/],
    ["404", answer(404), /^RepositoryNotFound: Repository not found: http/],
    ["429", answer(429), /^NetworkError: Network error: .*429/],
    [
      "503",
      answer(503, { "Content-Type": "text/plain" }, "Backend not found"),
      /^NetworkError: Network error: .*503/,
    ],
    ["a web page", answer(200, {}, "<html>\t<p>Welcome</p>\n</html>\n"), /^RepositoryNotFound: /],
    ["a sign-in page", signIn, /^AuthenticationFailed: Authentication failed for http/],
    ["a hang-up", (_, response) => response.destroy(), /^NetworkError: Network error: /],
  ])("%s is put into words", async (_, intercept, expected) => {
    expect(await failureOf(filesOf((await serve({ intercept })).url))).toMatch(expected);
  });

  test("a server that never answers is given up on", async () => {
    const { url } = await serve({ intercept: () => true });
    setEnvironment({ DIFY_GIT_TIMEOUT: "0.2" });
    expect(await failureOf(filesOf(url))).toMatch(/^NetworkError: .*within 0.2 s.*DIFY_GIT_TIMEOUT/);
  });

  test.each(["99999999999", "-1", "soon"])(
    "DIFY_GIT_TIMEOUT=%s does not end git at once",
    async (seconds) => {
      setEnvironment({ DIFY_GIT_TIMEOUT: seconds });
      expect(await filesOf(repository(FILES).path)).toEqual(FILES);
    },
  );

  test("an abort ends git and its children", async () => {
    const stop = new AbortController();
    let hungUp;
    const intercept = (_, response) => {
      hungUp = new Promise((resolve) => response.on("close", resolve));
      stop.abort(new Error("Stopped"));
      return true;
    };
    const { url } = await serve({ intercept });
    await expect(crawler({}, { signal: stop.signal }).files(url)).rejects.toThrow("Stopped");
    await hungUp;
  });

  test("a machine without git says so", async () => {
    const { url } = await serve();
    setEnvironment({ PATH: scratch() });
    expect(await failureOf(filesOf(url))).toMatch(/^MissingProgram: git is not installed/);
  });
});
