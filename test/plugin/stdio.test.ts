import { symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { repository } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";
import { recording, workspace } from "./daemon.ts";
import { contents, installed, pages } from "./installed.ts";

const VALIDATE = "validate_datasource_credentials";
const CRAWL = "invoke_website_datasource_get_crawl";

describe.each(["1.11.1", "1.15.0"])("as recorded on Dify %s", (version) => {
  /** Sends the recording's request, for a repository here, and returns both sets of replies. */
  async function replay(plugin, name, repo_url?) {
    const [{ line: asked }, ...rest] = recording(version, name);
    if (repo_url) asked.data.datasource_parameters.repo_url = repo_url;
    const recorded = rest
      .filter(({ direction, line }) => direction === "plugin->daemon" && line.data.type !== "invoke")
      .map(({ line }) => line.data);
    return { recorded, replies: await plugin.request(asked.data, { session_id: asked.session_id }) };
  }

  test("empty credentials are valid, and an empty result is one message", async () => {
    const plugin = await installed();
    const valid = await replay(plugin, "validate-accepted");
    const empty = await replay(plugin, "crawl-empty", repository({ "logo.png": "\0" }).path);
    expect(valid.replies).toEqual(valid.recorded);
    expect(empty.replies).toEqual(empty.recorded);
  });

  test("an error has a type and a message, and then the request ends", async () => {
    const { recorded, replies } = await replay(await installed(), "crawl-error", join(scratch(), "gone"));
    recorded[0].data.message = expect.stringMatching(/^Repository not found: .*gone/);
    expect(replies).toEqual(recorded);
  });

  test("the cursor is kept with the daemon's own calls and answers", async () => {
    const plugin = await installed();
    const repo = repository({ "a.md": "alpha" });
    const lines = recording(version, "crawl-with-storage").map(({ line }) => line);
    const calls = lines.filter(({ data }) => data.type === "invoke").map(({ data }) => data.data);
    const [absent, , stored, present, value, deleted] = calls.map(
      (call) => lines.find(({ data }) => data.backwards_request_id === call.backwards_request_id).data,
    );
    const asked = [];
    const answer = (request) => {
      if (!request.key.startsWith("git_sha:")) return request.opt === "set" ? stored : absent;
      asked.push(request);
      return { exist: present, get: value, del: deleted, set: stored }[request.opt];
    };

    const { titles } = await plugin.crawl({ repo_url: repo.path }, { storage: { answer } });

    const key = expect.stringMatching(/^git_sha:[\da-f]{16}$/);
    expect(titles).toEqual(["a.md"]);
    expect(asked).toEqual([
      ...["exist", "get", "exist", "del"].map((opt) => ({ opt, key })),
      { opt: "set", key, value: Buffer.from(repo.head()).toString("hex") },
    ]);
    expect(plugin.logs()).toContainEqual({
      level: "warn",
      message: expect.stringContaining("Commit 4b825dc642cb6eb9a060e54bf8d69288fbee4904 is no longer"),
      timestamp: expect.closeTo(Date.now() / 1000, -3),
    });
  });
});

test("a refused credential has the type that Dify expects, and is not repeated", async () => {
  const plugin = await installed();
  const [, { line: recorded }] = recording("1.11.1", "validate-refused");

  const [{ data }] = await plugin.request({
    action: VALIDATE,
    credentials: { ssh_private_key: "hunter2-key" },
  });

  expect(data).toEqual({ ...recorded.data.data, message: expect.stringContaining("key") });
  expect(plugin.raw.join()).not.toContain("hunter2");
});

test("a secret typed into the wrong field shows in no error and no log", async () => {
  const plugin = await installed();
  const repo = repository({ "a.md": "a" });

  const { error } = await plugin.crawl(
    { repo_url: repo.path, branch: "tok-3n-value" },
    { credentials: { access_token: "tok-3n-value" } },
  );

  expect(error).toMatchObject({ error_type: "RefNotFound", message: expect.stringContaining("***") });
  expect(plugin.raw.join()).not.toContain("tok-3n-value");
});

test("U+0085 becomes a line break, and a file's name cannot forge a log line", async () => {
  const plugin = await installed();
  const repo = repository({ "a\u0085.md": "one\u0085two\\\u0085", "b\n\x1b[2J.png": "\0" });

  const { files } = await plugin.crawl({ repo_url: repo.path });

  expect(contents(files)).toEqual({ "a\n.md": "one\ntwo\\\n" });
  expect(plugin.raw.join()).not.toContain("\u0085");
  expect(plugin.logs()[0].message).toBe("Skipping binary file: b\\u000a\\u001b[2J.png");
});

describe("the cursor", () => {
  test("moves after the files are out, and does not wear out daemon 0.5.1's quota", async () => {
    const plugin = await installed();
    const storage = workspace({ quota: 100 });
    const repo = repository();

    for (const name of ["a.md", "b.md", "c.md", "d.md"]) {
      repo.commit({ [name]: name });
      expect((await plugin.crawl({ repo_url: repo.path }, { storage })).titles).toEqual([name]);
      expect(storage.cursors()).toEqual([repo.head()]);
    }
    const firstWrite = plugin.lines.findIndex(({ data }) => data.data?.request?.opt === "set");
    expect(plugin.lines.slice(0, firstWrite).some(({ data }) => data.data?.result)).toBe(true);
  });

  test("that cannot be saved leaves the result on the page, and the files come again", async () => {
    const plugin = await installed();
    const storage = workspace({ quota: 0 });
    const repo_url = repository({ "a.md": "a" }).path;

    const runs = [
      await plugin.crawl({ repo_url }, { storage }),
      await plugin.crawl({ repo_url }, { storage }),
    ];

    expect(runs).toMatchObject(Array(2).fill({ titles: ["a.md"], error: undefined }));
    expect(plugin.logs()[0].message).toMatch(/cursor was not saved.*max storage size/);
  });

  test("that cannot be read is an error, not a reason to import everything twice", async () => {
    const storage = { answer: () => ({ event: "error", message: "disk on fire", data: null }) };
    const page = await (await installed()).crawl({ repo_url: repository({ "a.md": "a" }).path }, { storage });
    expect(page).toMatchObject({
      files: undefined,
      error: { error_type: "StorageFailed", message: expect.stringContaining("disk on fire") },
    });
  });
});

describe("many workspaces", () => {
  test("are served at once, past one that fails and one that hangs", async () => {
    const plugin = await installed();
    const repos = [1, 2, 3, 4, 5, 6].map((size) => repository(pages(20 * size)));
    const storages = repos.map(() => workspace());
    plugin.crawl({ repo_url: repos[0].path }, { storage: { answer: () => undefined } }).catch(() => {});

    const [failed, ...done] = await Promise.all([
      plugin.crawl({ repo_url: "not an address" }),
      ...repos.map((repo, index) => plugin.crawl({ repo_url: repo.path }, { storage: storages[index] })),
    ]);

    expect(failed.error.message).toMatch(/^Invalid repository URL/);
    expect(done.map(({ files }) => files.length)).toEqual([20, 40, 60, 80, 100, 120]);
    expect(storages.map(({ cursors }) => cursors())).toEqual(repos.map((repo) => [repo.head()]));
    plugin.child.stdin.end();
    expect(await plugin.ended).toEqual({ status: 0, stderr: "" });
  });

  test("read no local path by default", async () => {
    const plugin = await installed({ DIFY_GIT_LOCAL_ROOTS: undefined });
    const repo_url = repository({ "a.md": "a" }).path;

    const { error } = await plugin.crawl({ repo_url });
    const [refusal] = await plugin.request({ action: VALIDATE, credentials: { repo_url } });

    expect(error).toMatchObject({ error_type: "LocalPathRefused" });
    expect(refusal.data.message).toContain("DIFY_GIT_LOCAL_ROOTS");
  });

  test("read under DIFY_GIT_LOCAL_ROOTS, but follow no link out of it", async () => {
    const [inside, outside] = [repository({ "a.md": "a" }), repository({ "b.md": "b" })];
    const link = join(dirname(inside.path), "link.git");
    symlinkSync(outside.path, link);
    const plugin = await installed({
      DIFY_GIT_LOCAL_ROOTS: [scratch(), dirname(inside.path), ""].join(delimiter),
    });

    expect((await plugin.crawl({ repo_url: inside.path })).titles).toEqual(["a.md"]);
    expect((await plugin.crawl({ repo_url: link })).error.error_type).toBe("LocalPathRefused");
  });
});

test("whatever the daemon sends, each request ends once and the plugin goes on", async () => {
  const plugin = await installed();
  // No generated text is an address: repo_url is this repository or no string at all.
  const repo_url = repository({ "a.md": "a" }).path;
  const junk = fc.jsonValue({ maxDepth: 2, stringUnit: "binary" });
  const noText = junk.filter((value) => typeof value !== "string" && typeof value !== "number");
  const some = (names, extra) =>
    fc.record({ ...Object.fromEntries(names.map((name) => [name, junk])), ...extra }, { requiredKeys: [] });
  const requestData = fc.record({
    action: fc.oneof(fc.constant(CRAWL), fc.constantFrom(CRAWL, VALIDATE), junk),
    credentials: fc.oneof(
      fc.constant({}),
      some(["access_token", "ssh_private_key", "ca_certificate"], {}),
      junk,
    ),
    datasource_parameters: fc.oneof(
      fc.constant({ repo_url }),
      some(["branch", "subdir", "include", "sync_mode"], {
        repo_url: fc.oneof(fc.constant(repo_url), noText),
      }),
      junk,
    ),
  });
  const cutShort = fc.tuple(requestData, fc.nat(200)).map(([data, at]) => {
    const line = JSON.stringify({ session_id: "cut", event: "request", data });
    return line.slice(0, Math.min(at, line.length - 1));
  });
  const stray = fc.record({
    session_id: junk,
    event: fc.oneof(fc.constant("backwards_response"), junk),
    data: junk,
  });
  const noise = fc.array(fc.oneof(fc.string({ unit: "binary" }), fc.json(), cutShort, stray), {
    maxLength: 5,
  });
  const answer = fc.record({ event: fc.constantFrom("response", "response", "error", "end"), message: junk });
  const storageAnswer = fc.tuple(answer, fc.oneof(junk, fc.record({ data: junk })));

  await fc.assert(
    fc.asyncProperty(
      noise,
      fc.oneof(requestData, requestData, junk),
      storageAnswer,
      async (lines, data, said) => {
        lines.forEach(plugin.write);
        const replies = await plugin.request(data, {
          storage: { answer: () => ({ ...said[0], data: said[1] }) },
        });

        expect(replies.map(({ type }) => type).join()).toMatch(/^(stream|error),end$/);
        expect(replies[0].data.error_type).not.toBe("UnexpectedError");
      },
    ),
    { seed: 3, numRuns: 300 },
  );

  expect((await plugin.crawl({ repo_url })).titles).toEqual(["a.md"]);
  expect(plugin.logs().filter(({ message }) => message.startsWith("Unexpected"))).toEqual([]);
});
