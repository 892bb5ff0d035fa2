// test/git and test/source go through addresses, access and contents in depth. These show that sync shares them.
import { request } from "node:http";
import { createServer } from "node:https";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { AWKWARD_FILES, CHINESE, READABLE, UNREADABLE } from "../support/awkward.ts";
import { privateAuthority } from "../support/certificates.ts";
import { difyGit } from "../support/command.ts";
import { failureOf } from "../support/crawl.ts";
import { serveGit } from "../support/git-server.ts";
import { lfsPointer } from "../support/lfs.ts";
import { listen } from "../support/listen.ts";
import { isWrite, linesOf, mirror } from "../support/mirror.ts";
import { startProxy } from "../support/proxy.ts";
import { repository } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";
import { serveSsh, sshKey } from "../support/ssh.ts";

const TOKEN = "s3cr3t/to+ken@x==";
const LINKED = { "docs/a.md": "See [the other page](b.md).", "docs/b.md": "The other page." };

test("text arrives however it was saved or named, and every other file is skipped by name", async () => {
  const { repo, sync, document, names } = await mirror(AWKWARD_FILES);
  const { files } = await sync({ repo: (await serveGit(repo)).url, extensions: "TXT", chunking: "dify" });

  expect(names()).toEqual(READABLE.map(([path]) => `handbook:${path}`).sort());
  for (const [path, , text] of READABLE) expect(document(path).text).toContain(text);
  expect(
    Object.fromEntries(files.filter(({ reason }) => reason).map(({ path, reason }) => [path, reason])),
  ).toEqual(Object.fromEntries(UNREADABLE.map(([path, , reason]) => [path, expect.stringMatching(reason)])));
});

test("a file with a Chinese name is added, saved again by Notepad, edited and deleted", async () => {
  const path = "docs/测试 文件.md";
  const plain = `# 标题\n\n${CHINESE}\n`;
  const { repo, sync, document, names } = await mirror({ [path]: plain, "other.md": "Other" });
  await sync();
  const { id, chunks } = document(path);

  repo.commit({ [path]: iconv.encode(plain.replaceAll("\n", "\r\n"), "utf-16le", { addBOM: true }) });
  await sync();
  expect(document(path)).toMatchObject({ id, name: `handbook:${path}`, chunks });

  repo.commit({ [path]: iconv.encode("改过的内容", "gbk") });
  expect(linesOf(await sync({ encoding: "gbk" }))).toEqual([`updated ${path}`]);
  expect(document(path).text).toContain("改过的内容");

  repo.commit({ [path]: null });
  await sync();
  expect(names()).toEqual(["handbook:other.md"]);
});

test("a file skipped for its encoding arrives once .gitattributes names it", async () => {
  const { repo, sync, document } = await mirror({ "a.md": iconv.encode(CHINESE, "gbk"), "b.md": "B" });
  await sync({ extensions: "md" });
  repo.commit({ ".gitattributes": "*.md encoding=gbk" });
  expect(linesOf(await sync({ extensions: "md" }))).toEqual(["created a.md"]);
  expect(document("a.md").text).toContain(CHINESE);
});

test("LFS content arrives once the server has it, and survives the server's outage", async () => {
  const { repo, sync, document } = await mirror({ "a.md": lfsPointer("The real text."), "b.md": "B" });
  const { url, settings } = await serveGit(repo, { token: TOKEN });
  const source = { repo: url, credentials: { token: TOKEN } };
  expect(linesOf(await sync(source))).toContainEqual(expect.stringMatching(/^skipped a.md: LFS file/));

  settings.lfs = ["The real text."];
  expect(linesOf(await sync(source))).toEqual(["created a.md"]);

  for (const status of [503, 403]) {
    settings.intercept = ({ path }, response) => path.includes("/lfs/") && response.writeHead(status).end();
    expect((await sync(source, { full: true })).counts.failed).toBe(1);
    expect(document("a.md").text).toContain("The real text.");
  }
});

test("switching the address's spelling uploads nothing, and a token in it reaches neither Dify nor the report", async () => {
  const { repo, sync, dify, logs, requestsOf } = await mirror(LINKED);
  const key = sshKey();
  const { url } = await serveGit(repo, { token: TOKEN });
  const bare = url.replace(/\.git$/, "");
  const settings = {
    hostType: "github",
    credentials: { token: TOKEN, sshKey: key.private.replaceAll("\n", " ") },
  };
  const first = await sync({ hostType: "github", repo: url.replace("//", `//ci:${TOKEN}@`) });
  expect(first.counts.created).toBe(2);

  const overSsh = (await serveSsh(repo, { keys: [key] })).url;
  for (const spelling of [` ${bare}/ `, `${bare}/tree/main/docs`, overSsh]) {
    const requests = await requestsOf(async () => {
      expect((await sync({ ...settings, repo: spelling }, { home: scratch() })).counts.unchanged).toBe(2);
    });
    // This server's web address cannot be told from its SSH one, so git_url changes with it.
    expect(requests.filter(isWrite)).toEqual(spelling === overSsh ? ["POST /documents/metadata"] : []);
  }
  expect(JSON.stringify([first, logs, dify.requests])).not.toContain("s3cr3t");
});

test("a repository with only master is synced; what is not there, or refused, is an error that changes nothing", async () => {
  const { sync, names } = await mirror();
  const repo = repository({ "docs/a.md": "A", "docs-old/a.md": "Old" }, { branch: "master" });
  repo.git("tag", "v1");
  repo.commit({ "docs/b.md": "B" });
  const { url, settings } = await serveGit(repo);
  expect((await sync({ repo: url }, { dryRun: true })).counts.created).toBe(3);
  await sync({ repo: url.replace(/\.git$/, "/-/tree/v1/docs") });

  expect(await failureOf(sync({ repo: url, branch: "nope" }))).toContain("branches: master; or tags: v1");
  expect(await failureOf(sync({ repo: url, extensions: "rst" }))).toContain(
    "0 of 3 files matched. Extensions there: md.",
  );
  settings.token = TOKEN;
  expect(await failureOf(sync({ repo: url }))).toMatch(/^AuthenticationFailed: /);
  expect(names()).toEqual(["handbook:docs/a.md"]);
});

test.each([
  ["git@github.com:o/r.git", "https://github.com/o/r/blob/main/FILE"],
  [`https://ci:${TOKEN}@gitlab.com/g/sub/r.git`, "https://gitlab.com/g/sub/r/-/blob/main/FILE"],
  ["https://codeberg.org/o/r", "https://codeberg.org/o/r/src/branch/main/FILE"],
  ["git@gitee.com:o/r.git", "https://gitee.com/o/r/blob/main/FILE"],
  ["https://me@bitbucket.org/o/r.git", "https://bitbucket.org/o/r/src/main/FILE"],
  [
    "ssh://git@bitbucket.example:7999/key/r.git",
    "https://bitbucket.example/projects/key/repos/r/browse/FILE?at=refs/heads/main",
  ],
  [
    "git@ssh.dev.azure.com:v3/org/My%20Project/r",
    "https://dev.azure.com/org/My%20Project/_git/r?path=/FILE&version=GBmain",
  ],
  ["https://code.example/o/r.git", undefined],
])("git_url of a checkout of %s", async (origin, page) => {
  const { repo, sync, document } = await mirror({ "docs/测 #1.md": "Text" });
  repo.git("config", "remote.origin.url", origin);
  await sync();
  expect(document("docs/测 #1.md").metadata.git_url).toBe(page?.replace("FILE", "docs/%E6%B5%8B%20%231.md"));
});

test("the command reaches git and Dify through HTTPS_PROXY and a private CA, minding NO_PROXY", async () => {
  const { repo, dify, env, names } = await mirror({ "a.md": "A", "sheet.csv": "a,b\n1,2\n" });
  const tls = privateAuthority();
  const git = await serveGit(repo, { tls, token: TOKEN, bearer: true });
  const front = createServer(tls, (incoming, response) => {
    const { method, headers } = incoming;
    const relay = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    incoming.pipe(request(dify.url + incoming.url, { method, headers }, relay));
  });
  const host = `127.0.0.1:${await listen(front)}`;
  const proxy = await startProxy();
  const shared = {
    ...env,
    DIFY_URL: `https://${host}`,
    DIFY_GIT_TOKEN: `Bearer ${TOKEN}`,
    HTTPS_PROXY: proxy.url,
  };
  const run = (source, more) =>
    difyGit(["sync", source, "--dataset", "Handbook"], { env: { ...shared, ...more } });

  expect(await run(git.url, { DIFY_GIT_CA_CERT: tls.ca })).toMatchObject({ status: 0 });
  expect(names()).toHaveLength(2);
  expect(new Set(proxy.targets.splice(0))).toEqual(new Set([`127.0.0.1:${git.port}`, host]));

  expect(await run(git.url, { DIFY_GIT_CA_CERT: tls.ca, NO_PROXY: "127.0.0.1" })).toMatchObject({
    status: 0,
  });
  expect(proxy.targets).toEqual([]);

  expect(await run(repo.path, {})).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Untrusted certificate"),
  });
});
