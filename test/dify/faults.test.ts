import { expect, test } from "vitest";
import { apiRoot } from "../../src/dify/access.ts";
import { linesOf, mirror, pages } from "../support/mirror.ts";

const complaint = (status, message, code = "forbidden") => ({ status, body: { code, message, status } });

/** Gives these answers, one each, to the first requests whose path matches. */
function disturb(dify, pattern, ...answers) {
  dify.intercept(({ method, path }) => (pattern.test(`${method} ${path}`) ? answers.shift() : undefined));
  return answers;
}

test.each([
  ["an HTML 429", { status: 429, headers: { "retry-after": "0" }, body: "<h1>Slow down</h1>" }],
  [
    "Dify Cloud's 403",
    complaint(403, "Sorry, you have reached the knowledge base request rate limit of your subscription."),
  ],
  ["a gateway's 502", { status: 502, body: "<h1>Bad Gateway</h1>" }],
  ["a stale connection", "drop"],
])("%s is waited out", async (_, answer) => {
  const { dify, sync, names } = await mirror(pages(3));
  const left = disturb(dify, /create-by-text/, answer);

  expect((await sync()).counts).toMatchObject({ created: 3, failed: 0 });
  expect(left).toEqual([]);
  expect(names()).toHaveLength(3);
});

test("Retry-After decides how long to wait", async () => {
  const { dify, sync } = await mirror(pages(1));
  disturb(dify, /create-by-text/, { status: 429, headers: { "retry-after": "120" } });
  const stop = new AbortController();
  const log = (_, message) => message.includes("Waiting 120 s") && stop.abort();

  await expect(sync({}, { signal: stop.signal, log })).rejects.toThrow("aborted");
});

test.each([
  [complaint(403, "Dataset api access is not enabled."), /forbade the request: Dataset api access/],
  [complaint(403, "The number of documents has reached the limit of your subscription."), /quota is used up/],
])("a plain 403 fails at once", async (answer, message) => {
  const { dify, sync } = await mirror(pages(1));
  const left = disturb(dify, /create-by-text/, answer, answer);

  await expect(sync()).rejects.toThrow(message);
  expect(left).toHaveLength(1);
});

test.each([/POST \/v1\/datasets$/, /POST .*[\da-f]\/metadata/, /create-by-text/, /update-by-text/, /DELETE/])(
  "a lost answer to %s makes no duplicate",
  async (pattern) => {
    const { dify, repo, sync, documents } = await mirror({ "a.md": "Alpha.", "b.md": "Bravo." });
    const left = disturb(dify, pattern, "lose-answer");
    await sync();
    const [{ id }] = documents().filter(({ name }) => name === "handbook:a.md");
    repo.commit({ "a.md": null, "c.md": "Alpha.", "b.md": null });

    expect(linesOf(await sync())).toEqual(["deleted b.md", "renamed c.md from a.md"]);
    expect(documents()).toMatchObject([{ id, name: "handbook:c.md", status: "available" }]);
    expect(left).toEqual([]);
  },
);

test("one refused file does not stop the rest, and is tried again", async () => {
  const { dify, sync } = await mirror({ "a.md": "Alpha.", "b.md": "Bravo." });
  dify.intercept(({ body }) =>
    body?.name === "handbook:a.md" ? { status: 413, body: "<h1>Too large</h1>" } : undefined,
  );

  expect(linesOf(await sync())).toEqual([expect.stringMatching(/^failed a.md: .*too large/), "created b.md"]);
  dify.intercept(undefined);
  expect(linesOf(await sync())).toEqual(["created a.md"]);
});

test("a document that is deleted during a run does not cost the others their metadata", async () => {
  const { dify, sync, documents } = await mirror(pages(4));
  let deleted = false;
  dify.intercept(({ path }) => {
    if (deleted || !path.endsWith("documents/metadata")) return;
    dify.deleteDocument("Handbook", documents()[0].id);
    deleted = true;
  });

  expect((await sync()).counts).toMatchObject({ created: 3, failed: 1 });
  expect(documents().map(({ metadata }) => metadata.git_source)).toEqual(Array(3).fill("handbook"));
  expect((await sync()).counts).toMatchObject({ created: 1, unchanged: 3 });
});

test("a wrong key, address or id says which it is, and never shows the key", async () => {
  const { dify, sync } = await mirror(pages(1));
  const { url, apiKey } = dify;
  const to = (access) => sync({}, { dify: { url, apiKey, ...access } });

  await expect(to({ apiKey: "app-wrong" })).rejects.toThrow(/refused the API key.*"dataset-"/);
  await expect(to({ apiKey: "dataset-一" })).rejects.toThrow("The Dify API key is empty, or holds");
  await expect(to({ url: `${url}/console` })).rejects.toThrow(
    /^No Dify API at .*console\/v1: it answered 404/,
  );
  await expect(to({ url: "dify.example" })).rejects.toThrow("Invalid Dify URL");
  await expect(sync({ dataset: "00000000-0000-0000-0000-000000000000" })).rejects.toThrow(
    "Knowledge base not found",
  );
  disturb(dify, /GET/, { body: "<html>Sign in</html>" }, complaint(401, `Bad key ${apiKey}`), {
    status: 301,
    headers: { location: "https://dify.example/v1/datasets?page=1" },
  });
  await expect(sync()).rejects.toThrow("is not what Dify gives");
  await expect(sync()).rejects.toThrow("Bad key ***");
  await expect(sync()).rejects.toThrow("a redirect to https://dify.example/v1/datasets.");
});

test.each([
  "https://dify.example",
  " https://dify.example/v1/ ",
  "https://dify.example/datasets/1234/documents?page=2",
])("%j is the same Dify", (typed) => {
  expect(apiRoot(typed)).toBe("https://dify.example/v1");
});
