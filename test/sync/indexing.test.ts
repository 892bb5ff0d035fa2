import { expect, test } from "vitest";
import { isWrite, linesOf, mirror } from "../support/mirror.ts";

const impatient = { indexTimeout: 0.2 };

test("stuck, failed and chunkless documents are named, never doubled, and mended", async () => {
  const files = { "stuck.md": "One.", "error.md": "Two.", "chunkless.md": "Three.", "good.md": "Four." };
  const { dify, repo, sync, names, documents } = await mirror(files);
  dify.indexing(({ name }) => /stuck|error|chunkless/.exec(name)?.[0]);

  for (let run = 0; run < 3; run++) {
    expect(linesOf(await sync(impatient)).filter((line) => line.startsWith("failed"))).toEqual([
      "failed chunkless.md: Dify could not index it: no chunks came of it",
      "failed error.md: Dify could not index it: [models] Error: the embedding provider failed",
      "failed stuck.md: Dify did not index it: no progress for 0.2 seconds. Check Dify's worker",
    ]);
    expect(names()).toHaveLength(4);
  }

  repo.commit({ "stuck.md": "One, edited.", "error.md": "Two, edited." });
  dify.indexing(({ name, text }) =>
    name.includes("stuck") && !text.includes("edited") ? "stuck" : "available",
  );
  expect((await sync(impatient)).counts).toMatchObject({ updated: 3, unchanged: 1, failed: 0 });
  const texts = documents().map(({ chunks }) => chunks.join().split("\n").at(-1));
  expect(texts.sort()).toEqual(["Four.", "One, edited.", "Three.", "Two, edited."]);
});

test("a document that is merely queued is waited for, not sent again", async () => {
  const { dify, sync, check, requestsOf, logs } = await mirror({ "a.md": "Alpha." });
  let asked = 0;
  dify.indexing(() => (++asked > 5 ? "available" : "stuck"));

  expect(linesOf(await sync({}, { wait: false }))).toEqual(["created a.md"]);
  expect(logs).toContain("Dify has yet to index 1 document.");
  expect(linesOf(await check())).toEqual(["failed a.md: Dify has not indexed it yet"]);
  expect((await requestsOf(sync)).filter(isWrite)).toEqual([]);
  expect((await check()).counts).toMatchObject({ unchanged: 1, failed: 0 });
});

test("a failed document whose file is renamed passes on its metadata", async () => {
  const { dify, repo, sync, documents, document } = await mirror({ "a.md": "Alpha." });
  dify.indexing(({ name }) => (name === "handbook:a.md" ? "error" : "available"));
  await sync();
  dify.setMetadata("Handbook", document("a.md").id, { owner: "support" });
  repo.commit({ "a.md": null, "b.md": "Alpha." });

  expect(linesOf(await sync())).toEqual(["renamed b.md from a.md"]);
  expect(documents()).toMatchObject([
    { name: "handbook:b.md", status: "available", metadata: { owner: "support" } },
  ]);
});

test("with an embedding model, a new knowledge base is of high quality", async () => {
  const { dify, sync } = await mirror({ "a.md": "Alpha." }, { embeddingModel: true });
  await sync();

  expect(dify.dataset("Handbook")).toMatchObject({
    indexing_technique: "high_quality",
    retrieval_model_dict: { search_method: "semantic_search" },
  });
});

test.each([
  ["general", "text_model"],
  ["parent-child", "hierarchical_model"],
  ["qa", "qa_model"],
])(
  "a %s knowledge base is made on request, followed afterwards, and keeps indentation",
  async (form, doc_form) => {
    const code = "def f():\n    if x:\n        return  1";
    const { dify, repo, sync, document } = await mirror({ "a.md": "Alpha." }, { embeddingModel: true });
    await sync({ form });
    repo.commit({ "f.py": code });

    expect(linesOf(await sync())).toEqual(["created f.py"]);
    expect(dify.dataset("Handbook").doc_form).toBe(doc_form);
    expect(document("f.py").chunks.join()).toContain(code);
    await expect(sync({ form: form === "qa" ? "general" : "qa" })).rejects.toThrow(`has the form ${form}`);
  },
);

test("a parent-child knowledge base's own settings are followed", async () => {
  const { dify, sync } = await mirror({ "a.md": "Alpha.\n\nBravo." });
  const cuts = {
    segmentation: { separator: "\n\n", max_tokens: 900, chunk_overlap: 0 },
    parent_mode: "full-doc",
    subchunk_segmentation: { separator: "\n", max_tokens: 300, chunk_overlap: 0 },
  };
  const cleaning = [{ id: "remove_extra_spaces", enabled: true }];
  const process_rule = { mode: "hierarchical", rules: { ...cuts, pre_processing_rules: cleaning } };
  dify.addDataset({ name: "Handbook", doc_form: "hierarchical_model" });
  dify.addDocument("Handbook", { name: "By hand", text: "Some text.", process_rule });

  expect(linesOf(await sync())).toEqual(["created a.md"]);
  const { rules } = dify.requests.find(({ path }) => path.endsWith("create-by-text")).body.process_rule;
  expect(rules).toMatchObject(cuts);
  expect(rules.pre_processing_rules.filter(({ enabled }) => enabled)).toEqual([]);
});

test("what needs an embedding model is refused without one", async () => {
  const { dify, sync } = await mirror({ "a.md": "Alpha." });
  await expect(sync({ form: "qa" })).rejects.toThrow("the form qa needs an embedding model");

  dify.addDataset({ name: "Handbook", indexing_technique: "high_quality", embedding_model: "removed" });
  await expect(sync()).rejects.toThrow("its embedding model is not available");
});
