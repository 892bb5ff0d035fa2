import { expect, test } from "vitest";
import { credentialsFor, GitDatasourceProvider } from "../../src/crawl/provider.ts";
import { parseAddress } from "../../src/git/address.ts";
import { failureOf, filesOf } from "../support/crawl.ts";
import { serveGit } from "../support/git-server.ts";
import { repository } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";
import { serveSsh, sshKey } from "../support/ssh.ts";

const validate = (credentials) =>
  failureOf(
    new GitDatasourceProvider({ home: scratch(), localRoots: [] })._validate_credentials(credentials),
  );

test.each([
  [{}, /^no failure/],
  [{ access_token: "", ssh_private_key: null, repo_url: " " }, /^no failure/],
  [{ access_token: "untested" }, /^no failure/],
  [{ ssh_private_key: "hello" }, /^InvalidCredential: The SSH private key could not be read/],
  [{ ca_certificate: "hello" }, /^InvalidCredential: The CA certificate could not be read/],
  [{ known_hosts: "hello" }, /^InvalidCredential: The known hosts could not be read/],
  [{ repo_url: "hello" }, /^InvalidUrl: Invalid repository URL: hello/],
  [{ repo_url: "/srv/handbook" }, /^LocalPathRefused: /],
  [{ access_token: ["a"] }, /^InvalidSetting: Invalid credential access_token/],
])("saving %j", async (credentials, outcome) => {
  expect(await validate(credentials)).toMatch(outcome);
});

test("a test repository, even an empty one, is asked with the secret, which must be of its kind", async () => {
  const key = sshKey();
  const http = (await serveGit(repository(), { token: "right" })).url;
  const ssh = (await serveSsh(repository(), { keys: [key] })).url;
  expect(await validate({ repo_url: http, access_token: "right" })).toBe("no failure");
  expect(await validate({ repo_url: ssh, ssh_private_key: key.private })).toBe("no failure");
  expect(await validate({ repo_url: http, access_token: "wrong" })).toMatch(/^AuthenticationFailed: /);
  expect(await validate({ repo_url: ssh, access_token: "right" })).toMatch(
    /An access token does not work with/,
  );
  expect(await validate({ repo_url: http, ssh_private_key: key.private })).toMatch(
    /An SSH private key does not work/,
  );
});

test("with a test repository, the token goes to its host alone", async () => {
  const repo = repository({ "a.md": "A" });
  const [tested, other] = [
    await serveGit(repo, { token: "right" }),
    await serveGit(repo, { token: "right" }),
  ];
  const saved = { repo_url: tested.url, access_token: "right" };
  expect(await filesOf(tested.url, {}, saved)).toEqual({ "a.md": "A" });
  expect(await failureOf(filesOf(other.url, {}, saved))).toMatch(/^AuthenticationFailed: /);
  expect(other.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
});

test.each([
  ["https://GIT.example/other/repo", true],
  ["git@git.example:other/repo.git", true],
  ["http://git.example/acme/docs", false],
  ["https://git.example:8443/acme/docs", false],
  ["https://git.example.evil.example/acme/docs", false],
  ["https://git.example@evil.example/acme/docs", false],
])("secrets saved for https://git.example go to %s: %s", (url, sent) => {
  const saved = { repo_url: "https://git.example/acme/docs", access_token: "token" };
  expect(credentialsFor(parseAddress(url), saved).token).toBe(sent ? "token" : undefined);
});
