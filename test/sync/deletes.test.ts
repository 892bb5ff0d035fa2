import { expect, test } from "vitest";
import { isWrite, linesOf, mirror, pages } from "../support/mirror.ts";
import { repository } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";

const without = (files) => Object.fromEntries(Object.keys(files).map((path) => [path, null]));

test("a folder of 200 files is renamed, and one of them edited too", async () => {
  const { dify, repo, sync, documents, document } = await mirror(pages(200));
  await sync();
  dify.setMetadata("Handbook", document("docs/page-5.md").id, { owner: "support" });
  const ids = documents().map(({ id, name }) => [id, name.replace("docs/", "manual/")]);
  repo.commit({ ...without(pages(200)), ...pages(200, "manual"), "manual/page-5.md": "Edited on the way." });

  expect((await sync()).counts).toMatchObject({ renamed: 200, created: 0, deleted: 0, failed: 0 });
  expect(documents().map(({ id, name }) => [id, name])).toEqual(ids);
  expect(document("manual/page-5.md").metadata.owner).toBe("support");
});

test("deleting more than half is refused before any write, unless it is allowed", async () => {
  const { repo, sync, requestsOf, names } = await mirror(pages(20));
  await sync();
  repo.commit({ ...without(pages(11)), "new.md": "New." });

  const requests = await requestsOf(async () => {
    await expect(sync()).rejects.toThrow(/^Refusing to delete 11 of 20 documents: .* --max-delete 11 /);
    await expect(sync({}, { dryRun: true })).rejects.toThrow("Refusing to delete");
    await expect(sync({ maxDelete: 10 })).rejects.toThrow("Refusing to delete");
    await expect(sync({ maxDelete: "50%" })).rejects.toThrow("Refusing to delete");
  });
  expect(requests.filter(isWrite)).toEqual([]);
  expect((await sync({ maxDelete: "55%" })).counts).toMatchObject({ deleted: 11, created: 1 });
  expect(names()).toHaveLength(10);
});

test.each([
  [20, 10],
  [10, 9],
])("of %i documents, %i may go", async (all, gone) => {
  const { repo, sync } = await mirror(pages(all));
  await sync();
  repo.commit(without(pages(gone)));

  expect((await sync()).counts.deleted).toBe(gone);
});

test("a mistyped subdir or filter deletes nothing", async () => {
  const { sync, names } = await mirror(pages(2));
  await sync();

  await expect(sync({ subdir: "dcos" })).rejects.toThrow("Folder not found: dcos. Folders that exist: docs.");
  await expect(sync({ extensions: "rst" })).rejects.toThrow("0 of 2 files matched. Extensions there: md.");
  expect(names()).toHaveLength(2);
  expect((await sync({ extensions: "rst", maxDelete: "100%" })).counts.deleted).toBe(2);
});

test.each([
  ["fails halfway", { status: 400, body: { code: "invalid_param", message: "No more" } }, "No more"],
  ["ends early", { body: { data: [], total: 150, has_more: false } }, "incomplete"],
])("a listing that %s is an error, and nothing is written", async (_, answer, message) => {
  const { dify, repo, sync, requestsOf } = await mirror(pages(150));
  await sync();
  repo.commit({ "docs/page-149.md": null });
  dify.intercept(({ query }) => (query.page === "2" ? answer : undefined));

  const requests = await requestsOf(() => expect(sync({}, { home: scratch() })).rejects.toThrow(message));
  expect(requests.filter(isWrite)).toEqual([]);
});

test("deletes come last", async () => {
  const { repo, sync, requestsOf } = await mirror(pages(3));
  await sync();
  repo.commit({ "docs/page-0.md": null, "docs/page-1.md": "Changed.", "new.md": "New." });

  const writes = (await requestsOf(sync)).filter(isWrite);
  expect(writes.indexOf("DELETE /documents/:id")).toBe(writes.length - 1);
});

test("a derived name that another repository uses is refused", async () => {
  const { sync, names } = await mirror({ "a.md": "Ours." });
  await sync();
  const other = repository({ "b.md": "Theirs." }).path;

  await expect(sync({ repo: other })).rejects.toThrow(/Source name in use: "handbook" .* --name/);
  expect(linesOf(await sync({ repo: other, name: "theirs" }))).toEqual(["created b.md"]);
  expect(names()).toEqual(["handbook:a.md", "theirs:b.md"]);
});

test("an unlabelled document of exactly our name is adopted, and another source's is not overwritten", async () => {
  const { dify, sync, documents } = await mirror({ "a.md": "Alpha.", "b.md": "Bravo." });
  dify.addDataset({ name: "Handbook" });
  const { id } = dify.addDocument("Handbook", { name: "handbook:a.md", text: "Left over." });
  const theirs = dify.addDocument("Handbook", {
    name: "handbook:b.md",
    text: "Theirs.",
    metadata: { git_source: "wiki" },
  });

  expect(linesOf(await sync())).toEqual([
    "updated a.md: adopted",
    "failed b.md: another source's document has its name; rename that one in Dify",
  ]);
  expect(documents()).toMatchObject([{ id, text: expect.stringContaining("Alpha.") }, theirs]);
});

test("a duplicate is removed, and the metadata that a user gave it is kept", async () => {
  const { dify, sync, check, documents, document } = await mirror({ "a.md": "Alpha." });
  await sync();
  const { id } = document("a.md");
  const metadata = { git_source: "handbook", git_path: "a.md", owner: "support" };
  dify.addDocument("Handbook", { name: "Copy of a.md", text: "Stale.", metadata });

  expect(linesOf(await check())).toEqual(["deleted a.md: duplicate"]);
  expect(linesOf(await sync())).toEqual(["deleted a.md: duplicate"]);
  expect(documents()).toMatchObject([{ id, metadata: { owner: "support" } }]);
});
