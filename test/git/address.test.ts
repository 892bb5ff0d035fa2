import { describe, expect, test } from "vitest";
import { parseAddress } from "../../src/git/address.ts";
import { httpLogin } from "../../src/git/credentials.ts";
import { filePage } from "../../src/git/hosts.ts";
import { homeOf, sameRepository } from "../../src/git/identity.ts";

// These hosts are only parsed. Nothing here connects.

test.each([
  "https://github.com/o/r.git",
  "https://gitlab.com/g/sub/deeper/r",
  "https://git.example/g/sub/issues",
  "https://git.example:8443/gitea/o/r.git",
  "https://dev.azure.com/org/My%20Project/_git/r",
  "https://code.example/scm/key/r.git",
  "http://[::1]:3000/o/r",
  "git@github.com:o/r.git",
  "git@ssh.dev.azure.com:v3/org/p/r",
  "work-alias:o/r",
  "ssh://git@git.example:2222/~me/r.git",
  "git://git.example/r.git",
])("the clone address %s is used untouched", (url) => {
  expect(parseAddress(url)).toMatchObject({ url, shown: url });
});

test.each([
  [' "https://github.com/o/r/" ', "https://github.com/o/r"],
  ["\u200b<HTTPS://GitHub.com:443/o/r>\n", "https://github.com/o/r"],
  ["git clone git@gitee.com:o/r.git", "git@gitee.com:o/r.git"],
  ["git+ssh://git@github.com/o/r.git/", "ssh://git@github.com/o/r.git"],
  ["github.com/o/r", "https://github.com/o/r"],
  ["https://github.com/o/r?tab=readme-ov-file#install", "https://github.com/o/r"],
  ["https://github.com/o/r/pull/7/files", "https://github.com/o/r"],
  ["https://gitlab.com/g/sub/r/-/merge_requests/7", "https://gitlab.com/g/sub/r"],
  ["https://org@dev.azure.com/org/My Project/_git/r", "https://dev.azure.com/org/My%20Project/_git/r"],
])("%j means %s", (typed, url) => {
  expect(parseAddress(typed).url).toBe(url);
});

test.each([
  ["https://github.com/o/r", "/tree/release/2.x/docs", { refAndPath: "release/2.x/docs" }],
  ["https://github.com/o/r", "/blob/main/%E6%B5%8B%20%23.md?plain=1#L3", { refAndPath: "main/测 #.md" }],
  ["https://github.com/o/r", "/tree/main/vendor/lib.git", { refAndPath: "main/vendor/lib.git" }],
  ["https://github.com/o/r", "/tree/main/docs/_git/x", { refAndPath: "main/docs/_git/x" }],
  ["https://github.com/o/r", "/releases/tag/v1", { refAndPath: "v1", prefer: "tag" }],
  ["https://code.example/o/r", "/tree/pkg@1.0.0/@types/x", { refAndPath: "pkg@1.0.0/@types/x" }],
  ["https://code.example/g/sub/r", "/-/tree/v1/docs?ref_type=tags", { refAndPath: "v1/docs", prefer: "tag" }],
  ["https://gitee.com/o/r", "/blob/master/README.md", { refAndPath: "master/README.md" }],
  ["https://codeberg.org/o/r", "/src/tag/v1/docs", { refAndPath: "v1/docs", prefer: "tag" }],
  ["http://forge:3000/o/r", "/src/branch/pkg@1.0.0/icon@2x.png", { refAndPath: "pkg@1.0.0/icon@2x.png" }],
  ["http://forge/o/r", "/src/branch/main/@types/x", { refAndPath: "main/@types/x" }],
  ["https://bitbucket.org/o/r", "/src/main/docs/", { refAndPath: "main/docs" }],
  [
    "https://dev.azure.com/o/p/_git/r",
    "?path=/my%20docs&version=GTv1",
    { ref: "refs/tags/v1", path: "/my docs" },
  ],
])("the page %s%s names a ref and a path", (url, page, link) => {
  expect(parseAddress(url + page)).toMatchObject({ url, link, token: undefined });
});

test("pages that live elsewhere than their repository lead to it", () => {
  expect(
    parseAddress("https://code.example/projects/KEY/repos/r/browse/docs?at=refs%2Fheads%2Fdev"),
  ).toMatchObject({
    url: "https://code.example/scm/KEY/r.git",
    link: { ref: "refs/heads/dev", path: "docs" },
  });
  expect(parseAddress("https://raw.githubusercontent.com/o/r/main/a.md?token=secret")).toMatchObject({
    url: "https://github.com/o/r",
    shown: "https://raw.githubusercontent.com/o/r/main/a.md",
    link: { refAndPath: "main/a.md" },
  });
});

test.each([
  ["ci:a=b/c+d@e", "ci", "a=b/c+d@e"],
  ["ci:123/abc", "ci", "123/abc"],
  ["me@mail.example:p%40ss#?", "me@mail.example", "p@ss#?"],
  ["0123456789abcdef0123", undefined, "0123456789abcdef0123"],
  ["glpat-example.01.example", undefined, "glpat-example.01.example"],
  ["secret:x-oauth-basic", undefined, "secret"],
  ["first.last", "first.last", undefined],
])("the login %s is taken out of the address", (login, username, token) => {
  const url = "https://git.example/o/r.git";
  expect(parseAddress(url.replace("//", `//${login}@`))).toMatchObject({ url, shown: url, username, token });
});

test.each([
  "",
  "handbook",
  "https://github.com",
  "https:/github.com/o/r",
  "ftp://git.example/r",
  "ext::sh -c id",
  "--upload-pack=id",
  "ssh://-oProxyCommand=id/r",
  "git@git.example:-r",
  "https://git.example/o/r\nmore",
  "https://git.example:99999/o/r",
  `https://git.example/${"r".repeat(5000)}`,
  "me:secret@git.example/o/r",
  "https://me:secret@git.example",
  "https://me:secret",
  "ghp_secret",
  "-----BEGIN OPENSSH PRIVATE KEY----- secret",
])("bad address %# is refused, and no secret repeated", (typed) => {
  expect(() => parseAddress(typed)).toThrow(/^Invalid repository URL: (?!.*secret).{0,400}$/);
});

test.each([
  ["https://github.com/o/r", "token", "x-access-token"],
  ["https://code.example/o/r", "ghp_token", "x-access-token"],
  ["https://gitlab.example/o/r", "token", "oauth2"],
  ["https://gitlab.example/o/r", "glcbt-token", "gitlab-ci-token"],
  ["https://gitee.com/o/r", "token", "oauth2"],
  ["https://me@bitbucket.org/o/r.git", "token", "x-token-auth"],
  ["https://bitbucket.org/o/r", "ATATtoken", "x-bitbucket-api-token-auth"],
  ["https://me@code.example/scm/key/r.git", "token", "me"],
])("at %s, %s goes with the name %s", (url, token, username) => {
  expect(httpLogin(parseAddress(url), { token })).toEqual({ scheme: "Basic", username, token });
});

describe("one repository has many spellings", () => {
  const groups = [
    [
      "https://github.com/o/r",
      "https://me:token@www.github.com/O/R.git/",
      "git@github.com:o/r.git",
      "ssh://git@ssh.github.com:443/o/r",
      "https://github.com/o/r/tree/main/docs",
    ],
    ["https://github.com/o/r2"],
    ["https://git.example:8443/g/sub/r.git", "ssh://git@git.example:2222/g/sub/r.git"],
    [
      "https://org@dev.azure.com/org/My%20Project/_git/r",
      "git@ssh.dev.azure.com:v3/org/My%20Project/r",
      "https://org.visualstudio.com/DefaultCollection/My Project/_git/r",
      "org@vs-ssh.visualstudio.com:v3/org/My%20Project/r",
    ],
    [
      "https://code.example/scm/key/r.git",
      "ssh://git@code.example:7999/key/r.git",
      "https://code.example/projects/KEY/repos/r/browse",
    ],
    ["/srv/r", "/srv/r/.git", "file:///srv/r/"],
  ];
  test.each(groups)("%s", (...group) => {
    expect(groups.flat().filter((other) => sameRepository(group[0], other))).toEqual(group);
  });
});

const FILE = "docs/%E6%B5%8B%20%231%20%28a%29%3F.md";
test.each([
  ["git@github.com:o/r.git", `https://github.com/o/r/blob/rel/2/${FILE}`],
  [
    "https://me:secret@gitlab.example:8443/g/sub/r.git",
    `https://gitlab.example:8443/g/sub/r/-/blob/rel/2/${FILE}`,
  ],
  ["ssh://git@codeberg.org:22/o/r.git", `https://codeberg.org/o/r/src/branch/rel/2/${FILE}`],
  ["https://gitee.com/o/r", `https://gitee.com/o/r/blob/rel/2/${FILE}`],
  ["https://me@bitbucket.org/o/r.git", `https://bitbucket.org/o/r/src/rel/2/${FILE}`],
  [
    "https://code.example/scm/key/r.git",
    `https://code.example/projects/key/repos/r/browse/${FILE}?at=refs/heads/rel/2`,
  ],
  [
    "git@ssh.dev.azure.com:v3/org/My%20Project/r",
    `https://dev.azure.com/org/My%20Project/_git/r?path=/${FILE}&version=GBrel/2`,
  ],
])("a file of %s has its page, which leads back to it", (typed, page) => {
  const address = parseAddress(typed);
  expect(
    filePage(address.hostType, homeOf(address), { kind: "branch", name: "rel/2" }, "docs/测 #1 (a)?.md"),
  ).toBe(page);
  expect(sameRepository(page, typed)).toBe(true);
  expect(Object.values(parseAddress(page).link).join()).toContain("docs/测 #1 (a)?.md");
});
