// The first group also runs against a real Dify, under `npm run test:live`.
import { describe, expect, test } from "vitest";
import { render } from "../../src/content/document/render.ts";
import { docx, pdf, xlsx } from "../content/document/office.ts";
import { githubToken, privateKey } from "../content/document/secrets.ts";
import { numbered, SHAPE } from "../content/document/support.ts";
import { DIFYS, isLive, mirrorAnywhere } from "../support/any-dify.ts";
import { difyGit } from "../support/command.ts";
import { linesOf, mirror } from "../support/mirror.ts";

const CODE = "```java\nList<String> names  = load();\nif (ready) {\n        go(names);\n}\n```";
const AWKWARD = {
  "guide.md": `# Guide\n\n![A cat](cat.png)\n\n## Code\n\n${CODE}\n\n### More\n\n    ![shown](in-code.png)\n`,
  ".config/pipe.ex": "naïve |> f <| ¾ ¿sí?\x1b[0m\n\n\n\n\n\n\tdone  ",
  "words.txt": numbered(900, (n) => `word${n}`).join(" "),
  "中文.md": `# 标题\n\n${numbered(150, (n) => `这是第${n}个句子😀。`).join("")}`,
};

describe.each(DIFYS)("Dify %s", (version) => {
  const scene = (files) => mirrorAnywhere(files, { version, embeddingModel: true });

  test.for(["general", "parent-child"])("%s chunks are stored as they were cut", async (form, { skip }) => {
    const { sync, base } = await scene(AWKWARD);
    const parentChild = form === "parent-child";
    const report = await sync({ form }).catch((error) => {
      skip(isLive && parentChild && /embedding model/.test(error.message), "needs an embedding model");
      throw error;
    });
    expect(report.counts).toMatchObject({ created: 4, failed: 0 });

    for (const [path, original] of Object.entries(AWKWARD)) {
      const { text, cut, childCut } = await render(
        path,
        original,
        { ...SHAPE, parentChild },
        () => undefined,
      );
      const segments = await base.segments(`handbook:${path}`);
      const found = segments.map(({ content, child_chunks }) => ({
        content,
        children: (child_chunks ?? [])
          .toSorted((a, b) => a.position - b.position)
          .map((child) => child.content),
      }));
      const cuts = text.split(cut.separator);
      expect(found).toEqual(
        cuts.map((content) => ({ content, children: childCut ? content.split(childCut.separator) : [] })),
      );
    }
    expect(await base.contents()).toContainEqual(["handbook:guide.md", expect.stringContaining(CODE)]);
  });

  test("where Dify cuts, words stay apart", async () => {
    const { sync, base } = await scene({ "words.txt": AWKWARD["words.txt"] });
    await sync({ chunking: "dify" });
    const [[, text]] = await base.contents();
    expect([...new Set(text.split(/\s/))].join(" ")).toBe(AWKWARD["words.txt"]);
  });

  test("PDF, Word and Excel files are uploaded, found and mirrored", async () => {
    const { repo, sync, base } = await scene({
      "docs/a.pdf": pdf("Walruses rest on ice"),
      "docs/b.docx": docx("Camels cross deserts"),
      "c.XLSX": xlsx("Pandas eat bamboo"),
    });
    expect(linesOf(await sync())).toEqual(["created c.XLSX", "created docs/a.pdf", "created docs/b.docx"]);
    expect((await base.retrieve("Camels cross deserts"))[0]).toBe("handbook › docs › b.docx");
    // The stand-in reads only Word files.
    if (isLive) {
      expect((await base.retrieve("Walruses rest on ice"))[0]).toBe("handbook › docs › a.pdf");
      expect((await base.retrieve("Pandas eat bamboo"))[0]).toBe("handbook › c.XLSX");
    }

    repo.commit({ "docs/a.pdf": null, "docs/b.docx": docx("Otters hold hands") });
    expect(linesOf(await sync()).sort()).toEqual(["deleted docs/a.pdf", "updated docs/b.docx"]);
    expect(await base.contents()).toEqual([
      ["handbook › c.XLSX", expect.any(String)],
      ["handbook › docs › b.docx", "Otters hold hands"],
    ]);
  });
});

describe.skipIf(isLive)("what is sent", () => {
  test("a changed setting sends again only what it affects", async () => {
    const { sync, document } = await mirror({
      "a.md": "![Far](https://img.example/a.png)",
      "b.py": "x = 1",
      "c.docx": docx("Camels"),
    });
    await sync();
    const source = {};
    const change = async (setting) => linesOf(await sync(Object.assign(source, setting)));

    expect(await change({ chunkSize: 1000, chunking: "structure", images: "link" })).toEqual([]);
    expect(await change({ images: "keep-remote" })).toEqual(["updated a.md"]);
    expect(await change({ chunking: "dify" })).toEqual(["updated a.md", "updated b.py"]);
    expect(document("b.py").chunks).toEqual(["x = 1"]);
    expect(await change({ chunkSize: 500 })).toEqual(["updated a.md", "updated b.py", "updated c.docx"]);
    expect(await change({ allow: ["secrets", "lock-files"] })).toEqual([]);
  });

  test("a notebook gives its prose and code, and a page its text", async () => {
    const cells = [
      { cell_type: "markdown", source: "# Plot" },
      { cell_type: "code", source: "plot(x)", outputs: [{ data: { "image/png": "A".repeat(50_000) } }] },
    ];
    const { sync, document } = await mirror({
      "a.ipynb": JSON.stringify({ cells }),
      "b.html": "<h1>Tea</h1><script>x()</script><p>Hot &amp; green",
      "c.ipynb": "{",
    });
    expect(linesOf(await sync())).toContain(
      "skipped c.ipynb: unreadable notebook (open it in Jupyter and save it again)",
    );
    expect(document("a.ipynb").chunks).toEqual(["a.ipynb > Plot\n# Plot\n\n```\nplot(x)\n```"]);
    expect(document("b.html").chunks).toEqual(["b.html > Tea\n# Tea\n\nHot & green"]);
  });

  test("what must not be recited is left out by name, until it is allowed", async () => {
    const token = githubToken();
    const { repo, dify, env, names } = await mirror({
      ".gitattributes": "api.ts linguist-generated\nlib/** linguist-vendored\n",
      "api.ts": "export {};",
      "app.min.js": "a()",
      "deploy.pem": privateKey("ed25519"),
      "lib/x.c": "int x;",
      "setup.md": `# Setup\n\n${token}`,
      "yarn.lock": "a@1",
    });
    async function skipped(...flags) {
      const args = ["sync", repo.path, "--dataset", "Handbook", "--json", "--max-delete", "100%", ...flags];
      const { status, stdout, stderr } = await difyGit(args, { env });
      expect(status).toBe(0);
      expect(stdout + stderr).not.toContain(token.slice(4, 14));
      return linesOf(JSON.parse(stdout)).filter((line) => line.startsWith("skipped"));
    }

    expect(await skipped()).toEqual([
      "skipped api.ts: generated file",
      "skipped app.min.js: minified file",
      "skipped deploy.pem: file with a secret (private key on line 1)",
      "skipped lib/x.c: vendored file",
      "skipped setup.md: file with a secret (github token on line 3)",
      "skipped yarn.lock: lock file",
    ]);
    expect(JSON.stringify(dify.requests)).not.toContain(token);

    expect(await skipped("--allow", "secrets,lock-files,minified,generated,vendored")).toEqual([]);
    expect(names()).toHaveLength(7);

    await skipped("--allow", "vendored");
    expect(names()).toEqual(["handbook:.gitattributes", "handbook:lib/x.c"]);
  });

  test("a file that gains a secret loses its document", async () => {
    const { repo, sync, names } = await mirror({ "a.md": "Alpha.", "b.md": "Beta.", "c.md": "Gamma." });
    await sync();
    repo.commit({ "a.md": githubToken() });
    await sync();
    expect(names()).toEqual(["handbook:b.md", "handbook:c.md"]);
  });
});
