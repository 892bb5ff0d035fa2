// The bundle loads some libraries only when they are needed, so each is run here once, as it ships.
import { expect, test } from "vitest";
import { privateAuthority } from "../support/certificates.ts";
import { serveGit } from "../support/git-server.ts";
import { lfsPointer } from "../support/lfs.ts";
import { repository } from "../support/repository.ts";
import { serveSsh, sshKey } from "../support/ssh.ts";
import { workspace } from "./daemon.ts";
import { contents, installed } from "./installed.ts";

const TOKEN = "s3cret/tok+en=";
const onOneLine = (pasted) => pasted.replaceAll("\n", " ");

test("a token and a private CA bring a release's files, from LFS and in GBK too", async () => {
  const repo = repository({
    "big.md": lfsPointer("from LFS"),
    "gbk.txt": Buffer.from([0xd6, 0xd0, 0xce, 0xc4]),
  });
  repo.git("tag", "v2.1.0");
  repo.commit({ "unreleased.md": "later" });
  const tls = privateAuthority();
  const { url } = await serveGit(repo, { token: TOKEN, tls, lfs: ["from LFS"] });
  const plugin = await installed();

  const { files } = await plugin.crawl(
    { repo_url: url, branch: "main", tag: "^2", encoding: "gbk" },
    { credentials: { access_token: TOKEN, ca_certificate: onOneLine(tls.ca) } },
  );

  expect(contents(files)).toEqual({ "big.md": "from LFS", "gbk.txt": "中文" });
});

test("a key with a passphrase works from Dify's one-line field", async () => {
  const key = sshKey({ passphrase: "open sesame" });
  const { url } = await serveSsh(repository({ "a.md": "a" }), { keys: [key] });
  const credentials = {
    ssh_private_key: onOneLine(key.private),
    ssh_passphrase: "open sesame",
    repo_url: url,
  };
  const plugin = await installed();

  const [verdict] = await plugin.request({ action: "validate_datasource_credentials", credentials });

  expect(verdict.data).toEqual({ result: true });
  expect((await plugin.crawl({ repo_url: url }, { credentials })).titles).toEqual(["a.md"]);
});

test("one workspace's cache is not served to another that the remote refuses", async () => {
  const { url } = await serveGit(repository({ "a.md": "private" }), { token: TOKEN });
  const plugin = await installed();
  const crawlWith = (access_token) =>
    plugin.crawl({ repo_url: url }, { credentials: { access_token }, storage: workspace() });

  expect((await crawlWith(TOKEN)).titles).toEqual(["a.md"]);

  for (const token of [null, "an0ther-token"]) {
    expect(await crawlWith(token)).toMatchObject({
      files: undefined,
      error: { message: expect.stringContaining(`Authentication failed for ${url}`) },
    });
  }
  expect(plugin.raw.join()).not.toMatch(/s3cret|an0ther/);
});
