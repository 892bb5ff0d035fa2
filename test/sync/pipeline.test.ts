import { expect, test } from "vitest";
import { isWrite, linesOf, mirror, pages } from "../support/mirror.ts";
import { scratch } from "../support/scratch.ts";

async function pipelineMirror(files, { pipeline = true, ...settings } = {}) {
  const scene = await mirror(files, settings);
  scene.dify.addDataset({ name: "Handbook", pipeline });
  function imported(title, content, from = `${scene.repo.path} @ main`) {
    const item = { title, content, source_url: `git:0123456789abcdef:${title}`, description: `Git: ${from}` };
    return scene.dify.importItems("Handbook", [item])[0];
  }
  return { ...scene, imported };
}

test.each(["1.15.0", "1.11.1"])(
  "on %s, imports are adopted and their duplicates collapse",
  async (version) => {
    const files = { "same.md": "Still\r\ntrue.", "edited.md": "New text." };
    const { dify, repo, sync, imported, documents, document, logs, requestsOf } = await pipelineMirror(
      files,
      { version },
    );
    const outdated = imported("same.md", "Once true.");
    const same = imported("same.md", "Still\r\ntrue.");
    const edited = imported("edited.md", "Old text.");
    imported("gone.md", "No more.");
    const foreign = [
      imported("same.md", "Next.", `${repo.path} @ next`),
      imported("a.md", "Wiki.", "/wiki @ main"),
    ];
    for (const { id } of [outdated, edited]) dify.setMetadata("Handbook", id, { owner: "support" });

    expect(linesOf(await sync())).toEqual([
      "updated edited.md: adopted",
      "deleted gone.md",
      "updated same.md: adopted",
      "deleted same.md: duplicate",
    ]);
    expect(document("same.md")).toMatchObject({ id: same.id, metadata: { owner: "support" } });
    expect(document("edited.md")).toMatchObject({
      chunks: [expect.stringContaining("New text.")],
      metadata: { owner: "support" },
    });
    expect(documents().filter(({ metadata }) => !metadata.git_source)).toEqual(foreign);
    expect(documents()).toHaveLength(4);
    expect(logs.some((line) => line.includes("Files go by the text routes"))).toBe(version === "1.11.1");
    expect((await requestsOf(() => sync({}, { home: scratch() }))).filter(isWrite)).toEqual([]);
  },
);

test("files go through the pipeline in batches, uncut", async () => {
  const { sync, requestsOf, document } = await pipelineMirror(pages(12));

  const requests = await requestsOf(sync);
  expect(requests.filter((request) => /pipeline\/run|by-text/.test(request))).toEqual(
    Array(3).fill("POST /pipeline/run"),
  );
  expect(document("docs/page-7.md")).toMatchObject({
    name: "handbook:docs/page-7.md",
    chunks: ["Text number 7."],
  });
});

test("an old document stays until its replacement is indexed", async () => {
  const { dify, repo, sync, documents, document } = await pipelineMirror({ "a.md": "Old." });
  await sync();
  dify.setMetadata("Handbook", document("a.md").id, { owner: "support" });
  repo.commit({ "a.md": "New." });
  dify.indexing(() => "error");

  for (let run = 0; run < 3; run++) {
    expect((await sync()).counts.failed).toBe(1);
    expect(documents()).toMatchObject([{ chunks: ["Old."] }, { status: "error" }]);
  }
  dify.indexing(() => "available");
  expect((await sync()).counts.failed).toBe(0);
  expect(documents()).toMatchObject([{ chunks: ["New."], metadata: { owner: "support" } }]);
});

test("a folder renamed without waiting is tidied by the next run, and the guard stays quiet", async () => {
  const { repo, sync, names } = await pipelineMirror(pages(12));
  await sync();
  repo.commit({
    ...Object.fromEntries(Object.keys(pages(12)).map((path) => [path, null])),
    ...pages(12, "manual"),
  });

  expect((await sync({}, { wait: false })).counts).toMatchObject({ renamed: 12, deleted: 0 });
  expect((await sync({ maxDelete: 0 })).counts).toMatchObject({ unchanged: 12, deleted: 12 });
  expect(names()).toEqual(Object.keys(pages(12, "handbook:manual")).sort());
});

test.each(["lose-answer", "drop"])("a run that meets the fault %s makes no duplicate", async (fault) => {
  const { dify, sync, names } = await pipelineMirror(pages(3));
  const faults = [fault];
  dify.intercept(({ path }) => (path.endsWith("/pipeline/run") ? faults.pop() : undefined));

  expect((await sync()).counts).toMatchObject({ created: 3, failed: 0 });
  expect(names()).toHaveLength(3);
});

test("a pipeline's required input is named, and can be given", async () => {
  const { sync, documents } = await pipelineMirror(
    { "a.md": "Alpha." },
    { pipeline: { requiredInputs: ["size"] } },
  );

  await expect(sync()).rejects.toThrow("--pipeline-input size=VALUE");
  await sync({ pipelineInputs: { size: 500 }, indexTimeout: 0.2 });
  expect(documents()).toMatchObject([{ chunks: ["Alpha."] }]);
});

test("an unpublished pipeline is bypassed, and the user is told", async () => {
  const { sync, logs } = await pipelineMirror({ "a.md": "Alpha." }, { pipeline: { published: false } });

  expect(linesOf(await sync())).toEqual(["created a.md"]);
  expect(logs.join()).toContain("it is not published");
});
