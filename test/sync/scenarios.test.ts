// These run against the stand-in, and under `npm run test:live` against a real Dify.
import { describe, expect, test } from "vitest";
import { DIFYS, mirrorAnywhere } from "../support/any-dify.ts";
import { linesOf, pages } from "../support/mirror.ts";
import { repository } from "../support/repository.ts";
import { scratch } from "../support/scratch.ts";

const holding = (name, words) => [name, expect.stringContaining(words)];

describe.each(DIFYS)("Dify %s", (version) => {
  const scene = (files) => mirrorAnywhere(files, { version });

  test("a first sync makes a knowledge base that the team can search at once", async () => {
    const { repo, sync, check, base } = await scene({
      "a/README.md": "Walruses rest on ice.",
      "b/README.md": "Camels cross deserts.",
      "docs/测试 文件.md": "Pandas eat bamboo.",
      "empty.md": " \n",
    });

    expect(await sync()).toEqual({
      commit: repo.head(),
      counts: { created: 3, updated: 0, renamed: 0, deleted: 0, unchanged: 0, skipped: 1, failed: 0 },
      files: [
        { path: "a/README.md", action: "created" },
        { path: "b/README.md", action: "created" },
        { path: "docs/测试 文件.md", action: "created" },
        { path: "empty.md", action: "skipped", reason: "empty file" },
      ],
    });
    expect((await base.retrieve("Camels cross deserts"))[0]).toBe("handbook:b/README.md");
    expect(await base.details()).toMatchObject({ permission: "all_team_members" });
    expect((await base.document("handbook:docs/测试 文件.md")).metadata).toEqual({
      git_source: "handbook",
      git_repo: repo.path.replace(/\.git$/, ""),
      git_path: "docs/测试 文件.md",
      git_commit: repo.head(),
      git_fingerprint: expect.stringContaining(repo.git("rev-parse", "main:docs/测试 文件.md")),
    });
    expect(linesOf(await check())).toEqual(["skipped empty.md: empty file"]);
  });

  test("one commit edits, deletes, renames, changes a case, empties a file and moves one out", async () => {
    const { repo, sync, base } = await scene({
      "docs/edited.md": "The price is seven.",
      "docs/deleted.md": "Obsolete advice.",
      "docs/old.md": "A travelling text.",
      "docs/case.md": "Letters matter.",
      "docs/emptied.md": "Soon blank.",
      "docs/leaves.md": "Going elsewhere.",
      "docs/stays.md": "Nothing happens here.",
    });
    await sync({ subdir: "docs" });
    await base.annotate("handbook:docs/old.md", "owner", "support");
    await base.annotate("handbook:docs/edited.md", "team", "sales");
    const [old, edited] = [
      await base.document("handbook:docs/old.md"),
      await base.document("handbook:docs/edited.md"),
    ];
    repo.commit({
      "docs/edited.md": "The price is eleven.",
      "docs/deleted.md": null,
      "docs/old.md": null,
      "docs/new.md": "A travelling text.",
      "docs/case.md": null,
      "docs/CASE.md": "Letters matter a lot.",
      "docs/emptied.md": "",
      "docs/leaves.md": null,
      "attic/leaves.md": "Going elsewhere.",
    });

    const plan = await sync({ subdir: "docs" }, { dryRun: true });
    expect(linesOf(plan)).toEqual([
      "renamed docs/CASE.md from docs/case.md",
      "deleted docs/deleted.md",
      "updated docs/edited.md",
      "deleted docs/emptied.md: empty file",
      "deleted docs/leaves.md",
      "renamed docs/new.md from docs/old.md",
    ]);
    expect(await sync({ subdir: "docs" })).toEqual(plan);
    expect(await base.contents()).toEqual([
      holding("handbook:docs/CASE.md", "Letters matter a lot."),
      ["handbook:docs/edited.md", expect.stringMatching(/^(?!.*seven).*eleven/s)],
      holding("handbook:docs/new.md", "A travelling text."),
      holding("handbook:docs/stays.md", "Nothing happens here."),
    ]);
    expect(await base.document("handbook:docs/new.md")).toMatchObject({
      id: old.id,
      metadata: { owner: "support", git_path: "docs/new.md", git_commit: repo.head() },
    });
    expect(await base.document("handbook:docs/edited.md")).toMatchObject({
      id: edited.id,
      metadata: { team: "sales" },
    });
    expect(await base.retrieve("Obsolete advice")).not.toContain("handbook:docs/deleted.md");
  });

  test("hand-uploaded documents and a second source are never touched", async () => {
    const { repo, sync, base } = await scene({ "README.md": "From the handbook.", "more.md": "More of it." });
    await sync();
    await base.upload("README.md", "Written by hand.");
    await base.upload("handbook:my notes", "Also by hand.");
    await sync({ repo: repository({ "README.md": "From the wiki." }, { name: "wiki" }).path });
    repo.commit({ "README.md": null });

    expect(linesOf(await sync())).toEqual(["deleted README.md"]);
    expect(await base.contents()).toEqual([
      ["README.md", "Written by hand."],
      holding("handbook:more.md", "More of it."),
      ["handbook:my notes", "Also by hand."],
      holding("wiki:README.md", "From the wiki."),
    ]);
  });

  test("check finds a document that was deleted by hand, and sync restores it", async () => {
    const { sync, check, base } = await scene(pages(3));
    await sync();
    await base.delete("handbook:docs/page-1.md");

    expect(linesOf(await check())).toEqual(["created docs/page-1.md"]);
    expect(await base.documents()).toHaveLength(2);
    expect(linesOf(await sync())).toEqual(["created docs/page-1.md"]);
    expect((await sync({}, { home: scratch() })).counts).toMatchObject({
      unchanged: 3,
      created: 0,
      updated: 0,
    });
  });

  test("disabled and archived documents are reported and not revived, even when they move", async () => {
    const { repo, sync, base } = await scene({
      "a.md": "Alpha.",
      "b.md": "Bravo.",
      "c.md": "Charlie.",
      "d.md": "Delta.",
    });
    await sync();
    await base.switchOff("handbook:a.md", "disable");
    await base.switchOff("handbook:b.md", "archive");
    await base.switchOff("handbook:c.md", "disable");
    await base.switchOff("handbook:d.md", "archive");
    repo.commit({
      "a.md": "Alpha two.",
      "b.md": "Bravo two.",
      "c.md": null,
      "moved.md": "Charlie.",
      "d.md": null,
    });
    const expected = [
      "skipped a.md: its document is disabled in Dify",
      "skipped b.md: its document is archived in Dify",
      "skipped d.md: its document should leave, but is archived in Dify; unarchive it",
      "skipped moved.md: its document is disabled in Dify",
    ];

    expect(linesOf(await sync())).toEqual(expected);
    repo.commit({ "moved.md": "Charlie two." });
    expect(linesOf(await sync({}, { home: scratch() }))).toEqual(expected);
    const statuses = (await base.documents()).map(({ status }) => status);
    expect(statuses.sort()).toEqual(["archived", "archived", "disabled", "disabled"]);
  });

  test("long paths that differ only in the middle get a document each", async () => {
    const [one, two] = ["one", "two"].map(
      (middle) => `${"文".repeat(60)}/${"a/".repeat(40)}${middle}/${"😀/".repeat(60)}x.md`,
    );
    const { sync, check, base } = await scene({ [one]: "First.", [two]: "Second." });

    expect((await sync()).counts).toMatchObject({ created: 2, failed: 0 });
    expect((await base.documents()).map(({ name }) => [...name].length)).toEqual([200, 200]);
    expect((await check()).counts).toMatchObject({ unchanged: 2, updated: 0 });
  });

  test("a knowledge base that was made empty is set up to be searched", async () => {
    const { sync, base } = await scene({ "a.md": "Lighthouses guide ships." });
    await base.createEmpty();

    await sync({ dataset: (await base.details()).id });
    expect(await base.retrieve("Lighthouses guide ships")).toEqual(["handbook:a.md"]);
    expect(await base.details()).toMatchObject({ description: "Ours", permission: "all_team_members" });
  });

  test("an edit right after a sync that did not wait arrives, once", async () => {
    const { repo, sync, base } = await scene(pages(6));
    await sync({}, { wait: false });
    repo.commit(Object.fromEntries(Object.keys(pages(6)).map((path) => [path, "A second thought."])));

    expect((await sync()).counts).toMatchObject({ updated: 6, failed: 0 });
    const once = expect.stringMatching(/^[^\n]*\n+A second thought\.$/);
    expect(await base.contents()).toEqual(Object.keys(pages(6)).map((path) => [`handbook:${path}`, once]));
  });
});
