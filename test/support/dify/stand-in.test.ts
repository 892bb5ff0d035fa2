// What the recordings do not reach: the stand-in's controls, and behaviour read from Dify's source.
import { expect, onTestFinished, test } from "vitest";
import { startDify } from "./stand-in.ts";

async function scene(settings = {}, options = {}) {
  const dify = await startDify(options);
  onTestFinished(dify.close);
  const dataset = dify.addDataset({ name: "Docs", ...settings });
  async function call(method, path, json = undefined) {
    const response = await fetch(`${dify.url}/v1${path.replace("~", `/datasets/${dataset.id}`)}`, {
      method,
      headers: { authorization: `Bearer ${dify.apiKey}`, "content-type": "application/json" },
      body: JSON.stringify(json),
    });
    const text = await response.text();
    return { status: response.status, headers: response.headers, body: text && JSON.parse(text) };
  }
  const { indexing_technique, doc_form } = dataset;
  const create = (name, text, rest = {}) =>
    call("POST", "~/document/create-by-text", { name, text, indexing_technique, doc_form, ...rest });
  const statuses = () => dify.documents("Docs").map(({ name, status }) => `${name} ${status}`);
  return { dify, call, create, statuses };
}

const rule = (separator, max_tokens) => ({
  process_rule: {
    mode: "custom",
    rules: { pre_processing_rules: [], segmentation: { separator, max_tokens } },
  },
});

test("of the faults, only a lost answer stores the document", async () => {
  const { dify, create, statuses } = await scene();
  dify.intercept(() => ({ status: 429, headers: { "retry-after": "3" }, body: { code: "slow" } }));
  const refused = await create("refused", "text");
  expect([refused.status, refused.headers.get("retry-after"), refused.body]).toEqual([
    429,
    "3",
    { code: "slow" },
  ]);
  dify.intercept(({ body }) => body.name);
  await expect(create("drop", "text")).rejects.toThrow();
  await expect(create("lose-answer", "text")).rejects.toThrow();
  expect(statuses()).toEqual(["lose-answer available"]);
  expect(dify.requests.map(({ body }) => body.name)).toEqual(["refused", "drop", "lose-answer"]);
});

test("held requests count as in flight", async () => {
  const { dify, create } = await scene();
  const held = [];
  dify.intercept(
    () =>
      new Promise((release) => {
        if (held.push(release) === 3) for (const each of held) each();
      }),
  );
  await Promise.all(["a", "b", "c"].map((name) => create(name, "text")));
  expect(dify.maxInFlight).toBe(3);
  dify.reset();
  expect([dify.maxInFlight, dify.requests, dify.dataset("Docs")]).toEqual([0, [], undefined]);
});

test("closing reports what an interceptor threw", async () => {
  const dify = await startDify();
  dify.intercept(() => Promise.reject(new Error("a mistake")));
  await fetch(`${dify.url}/v1/`);
  await expect(dify.close()).rejects.toThrow("a mistake");
});

test("a test decides how indexing ends, and a stuck document can be overwritten but not updated", async () => {
  const { dify, call, create, statuses } = await scene();
  dify.indexing(({ name }) => name);
  for (const name of ["error", "chunkless", "stuck"]) await create(name, "old");
  expect(statuses()).toEqual(["error error", "chunkless available", "stuck queuing"]);
  expect((await call("GET", "~/documents?status=available")).body.data).toMatchObject([{ word_count: 0 }]);
  const { id } = dify.documents("Docs")[2];
  expect(
    (await call("POST", `~/documents/${id}/update-by-text`, { name: "stuck", text: "new" })).status,
  ).toBe(400);
  expect((await create("stuck", "new")).body.document.id).toBe(id);
  dify.indexing(undefined);
  expect(dify.documents("Docs").map(({ chunks }) => chunks)).toEqual([[], [], ["new"]]);
});

test("a limit over 100 hides that more remain, and deleting shifts later pages", async () => {
  const { dify, call } = await scene();
  const documents = Array.from({ length: 101 }, (_, n) =>
    dify.addDocument("Docs", { name: `${n}_`, text: "text" }),
  );
  const { body } = await call("GET", "~/documents?limit=500");
  expect([body.data.length, body.has_more, body.total]).toEqual([100, false, 101]);
  expect((await call("GET", "~/documents?keyword=10_")).body.data).toMatchObject([
    { name: "100_" },
    { name: "10_" },
  ]);
  dify.deleteDocument("Docs", documents[50].id);
  expect((await call("GET", "~/documents?limit=100&page=2")).body.data).toEqual([]);
});

test("a colleague's private knowledge base is listed only with include_all", async () => {
  const { call } = await scene({ permission: "only_me", created_by: "a colleague" });
  expect((await call("GET", "/datasets?keyword=docs")).body.total).toBe(0);
  expect((await call("GET", "/datasets?keyword=docs&include_all=true")).body.total).toBe(1);
  expect((await call("PATCH", "~", { permission: "all_team_members" })).status).toBe(200);
  expect((await call("GET", "/datasets")).body.total).toBe(1);
  expect((await call("DELETE", "~")).status).toBe(204);
  expect((await call("GET", "~")).status).toBe(404);
});

test.each([false, true])("high quality needs an embedding model (%s)", async (embeddingModel) => {
  const { call } = await scene({}, { embeddingModel });
  const models = await call("GET", "/workspaces/current/models/model-types/text-embedding");
  const made = await call("POST", "/datasets", { name: "New", indexing_technique: "high_quality" });
  expect([models.body.data.length, made.status]).toEqual(embeddingModel ? [1, 200] : [0, 400]);
});

test("Q&A chunks are answers, and a disabled document is not retrieved", async () => {
  const { dify, call, create } = await scene({ doc_form: "qa_model" });
  const { body } = await create("a", "alpha\r\n\r\nbeta", rule("\n\n", 100));
  const found = async () => (await call("POST", "~/retrieve", { query: "Beta" })).body.records;
  expect(await found()).toMatchObject([{ segment: { answer: "beta" } }]);
  dify.changeStatus("Docs", body.document.id, "disable");
  expect(await found()).toEqual([]);
});

test.each([
  ["1.11.1", ["one", "two"]],
  ["1.15.0", ["one§two"]],
])("a separator that is not ASCII, on %s", async (version, chunks) => {
  const { dify, create } = await scene({}, { version });
  await create("a", "one§two", rule("§", 100));
  expect(dify.documents("Docs")[0].chunks).toEqual(chunks);
});

test("a pipeline run that lacks an input fails, and leaves its documents queued", async () => {
  const { call, statuses } = await scene({ pipeline: { requiredInputs: ["delimiter"] } });
  const run = (title, inputs) =>
    call("POST", "~/pipeline/run", {
      inputs,
      datasource_type: "website_crawl",
      datasource_info_list: [{ title, content: "text" }],
      start_node_id: "git",
      is_published: true,
      response_mode: "blocking",
    });
  expect((await run("a", {})).body).toMatchObject({
    status: 500,
    message: "delimiter is required in input form",
  });
  await run("b", { delimiter: "\n" });
  expect(statuses()).toEqual(["a queuing", "b available"]);
});
