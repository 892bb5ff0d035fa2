import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sha256 } from "../../src/common/hash.ts";
import { privateAuthority } from "../support/certificates.ts";
import { crawler, filesOf } from "../support/crawl.ts";
import { serveGit } from "../support/git-server.ts";
import { lfsPointer } from "../support/lfs.ts";
import { startProxy } from "../support/proxy.ts";
import { repository } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";
import { setEnvironment } from "../support/settings.ts";
import { serveSsh, sshKey } from "../support/ssh.ts";

const REAL = { "a.md": "Real A", "b.md": "Real B", "plain.md": "Plain" };
const lfs = ["Real A", "Real B"];
const withPointers = (more = {}) =>
  repository({
    ...REAL,
    "a.md": lfsPointer("Real A"),
    "b.md": lfsPointer("Real B").replaceAll("\n", "\r\n"),
    ...more,
  });

test("content comes through the batch API, with the same token, authority and proxy as git uses", async () => {
  const tls = privateAuthority();
  const repo = withPointers({ "gone.md": lfsPointer("Gone"), "huge.md": lfsPointer("Huge", 9e9) });
  const { url, requests } = await serveGit(repo, { lfs, tls, token: "secret" });
  const proxy = await startProxy();
  setEnvironment({ HTTPS_PROXY: proxy.url });
  const { files, omitted } = await crawler({ access_token: "secret", ca_certificate: tls.ca }).crawl(
    url.replace(/\.git$/, ""),
  );

  expect(files).toEqual(REAL);
  expect(omitted).toEqual({
    "gone.md": "skipped: LFS file (the LFS server says: Object does not exist)",
    "huge.md": "skipped: large file (9000000000 bytes)",
  });
  expect(requests.filter(({ path }) => path.endsWith("/batch"))).toHaveLength(1);
});

test("a download that fails, or has the wrong hash, is tried again on the next run", async () => {
  const intercept = ({ path }, response) =>
    (path.endsWith(sha256("Real A")) && response.end("Fake A")) ||
    (path.endsWith(sha256("Real B")) && response.writeHead(503).end());
  const { url, settings } = await serveGit(withPointers(), { lfs, intercept });
  const { crawl, files } = crawler();
  expect((await crawl(url)).omitted).toEqual({
    "a.md": "failed: its LFS content does not match its hash",
    "b.md": "failed: its LFS download failed: the LFS server answered 503",
  });
  settings.intercept = undefined;
  expect(await files(url)).toEqual({ "a.md": "Real A", "b.md": "Real B" });
});

test("a storage service on another host does not get the token", async () => {
  const repo = withPointers();
  const storage = await serveGit(repo, { lfs });
  const objects = lfs
    .map(sha256)
    .map((oid) => ({ oid, actions: { download: { href: `${storage.url}/info/lfs/${oid}` } } }));
  const intercept = ({ path }, response) =>
    path.endsWith("/batch") && response.end(JSON.stringify({ objects }));
  const { url } = await serveGit(repo, { token: "secret", intercept });
  expect(await filesOf(url, {}, { access_token: "secret" })).toEqual(REAL);
  expect(storage.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
});

test("on the command line, the user's credential helper logs in to LFS too", async () => {
  const { url } = await serveGit(withPointers(), { lfs, token: "secret" });
  const HOME = scratch();
  writeFileSync(
    join(HOME, ".gitconfig"),
    '[credential]\nhelper = "!echo username=me; echo password=secret; :"\n',
  );
  setEnvironment({ HOME });
  expect(await crawler({}, { usersGitSetup: true }).files(url)).toEqual(REAL);
});

test("over SSH, the host hands out the LFS server's address and a login", async () => {
  const repo = withPointers();
  const key = sshKey();
  const web = await serveGit(repo, { lfs, token: "short-lived", bearer: true });
  const login = { href: `${web.url}/info/lfs`, header: { Authorization: "Bearer short-lived" } };
  const { url } = await serveSsh(repo, { keys: [key], lfs: login });
  expect(await filesOf(url, {}, { ssh_private_key: key.private })).toEqual(REAL);
});

test("where there is no LFS, the skip says so and the pointer is never delivered", async () => {
  const repo = withPointers();
  const key = sshKey();
  for (const url of [(await serveGit(repo)).url, (await serveSsh(repo, { keys: [key] })).url, repo.path]) {
    const { files, omitted } = await crawler({ ssh_private_key: key.private }).crawl(url);
    expect(files).toEqual({ "plain.md": "Plain" });
    expect(Object.values(omitted)).toEqual(Array(2).fill(expect.stringMatching(/^skipped: LFS file \(/)));
  }
});

test("a local repository gives the LFS content that it holds", async () => {
  const repo = withPointers();
  for (const content of lfs) {
    const oid = sha256(content);
    const folder = join(repo.path, "lfs", "objects", oid.slice(0, 2), oid.slice(2, 4));
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, oid), content);
  }
  expect(await filesOf(repo.path)).toEqual(REAL);
});
