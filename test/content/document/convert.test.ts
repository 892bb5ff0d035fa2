import { expect, test } from "vitest";
import { convert } from "../../../src/content/document/render.ts";
import { linkTo, SHAPE } from "./support.ts";

const HOST = linkTo("");

async function converted(path, text, settings = {}, link = linkTo) {
  const result = await convert(path, text, { ...SHAPE, ...settings }, link);
  return result.text ?? result.skip;
}

test.each([
  ["![A cat](cat.png)", `[A cat](${HOST}docs/cat.png)`],
  ['![](../img/a%20b.png "Title")', `[image](${HOST}img/a%20b.png "Title")`],
  ["![A\ncat](<my (1).png>)", `[A\ncat](${HOST}docs/my%20%281%29.png)`],
  ["![Logo](/logo.svg?raw=1)", `[Logo](${HOST}logo.svg)`],
  ["![Far](https://img.example/a.png)", "[Far](https://img.example/a.png)"],
  ["![Dot](data:image/png;base64,AAAA)", "[Dot]"],
  [`<img src="data:image/png;base64,${"A".repeat(500)}">`, '<img src="data:image/png;base64,…">'],
  ["[![Build](https://ci.example/b.svg)](ci.md)", `[Build](${HOST}docs/ci.md)`],
  [
    "See [`b`](./b.md#part), [c](100%.md).",
    `See [\`b\`](${HOST}docs/b.md#part), [c](${HOST}docs/100%25.md).`,
  ],
  ["[b]: b.md", `[b]: ${HOST}docs/b.md`],
])("%j becomes %j", async (text, expected) => {
  expect(await converted("docs/a.md", text)).toBe(expected);
});

test.each([
  "[top](#top) [mail](mailto:a@b.example) [route](/guide/start) [out](../../x.md) [t]({{ url }})",
  "`table[0](x)` and calls[0](a, b)",
  "```js\nhandlers[0](event);\n```",
  "Text.\n\n    handlers[0](event);",
  "> ```js\n> handlers[0](event);\n> ```",
  "[^1]: Note",
  "let v = vec![1, 2];",
])("%j stays as it is", async (text) => {
  expect(await converted("docs/a.md", text)).toBe(text);
});

test("without a host, an image becomes a link to the same place", async () => {
  expect(await converted("a.md", "![A cat](cat.png)", {}, () => undefined)).toBe("[A cat](cat.png)");
});

test("an image in code reads the same, but Dify does not see it", async () => {
  expect(await converted("a.md", "```\n![a](b.png)\n```")).toBe("```\n!\u2060[a](b.png)\n```");
  expect(await converted("a.py", "# ![a](b.png)")).toBe("# !\u2060[a](b.png)");
});

test("keep-remote keeps only remote images", async () => {
  const text = "![Near](a.png) ![Far](https://img.example/a.png)";
  expect(await converted("a.md", text, { images: "keep-remote" })).toBe(
    `[Near](${HOST}a.png) ![Far](https://img.example/a.png)`,
  );
});

test("HTML gives its text, with its structure", async () => {
  const html = `<!doctype html><title>Tea &amp; cake</title><style>p { color: red }</style>
    <script>if (a < b) hide("</p>")</script><!-- note --><svg><svg/><text>icon</text></svg>
    <H2>Brew<a href="#brew"></a></H2><p>Use <b>hot</b>
      water, <a href="more.html">not cold</a>.<br>Wait.<p><img src="pot.png" alt="A pot">
    <ul><li>One<li><p>Two</ul>
    <table><tr><th>Tea<th>Time<tr><td><p>Green<td>2</table>
    <pre><code>List&lt;String&gt; a;\n    <i>indented</i></code></pre>Done`;
  expect((await converted("a.html", html)).split("\n\n")).toEqual([
    "# Tea & cake",
    "## Brew",
    `Use hot water, [not cold](${HOST}more.html).\nWait.`,
    `[A pot](${HOST}pot.png)`,
    "- One",
    "- Two",
    "| Tea | Time |\n| --- | --- |\n| Green | 2 |",
    "```\nList<String> a;\n    indented\n```",
    "Done",
  ]);
});

test("a notebook gives its prose and code, and no output", async () => {
  const cells = [
    { cell_type: "markdown", source: ["# Plot\n", "![Sketch](attachment:a.png)"] },
    { cell_type: "code", source: "print('```')", outputs: [{ data: { "image/png": "A".repeat(50_000) } }] },
    { cell_type: "code", source: [] },
  ];
  const json = JSON.stringify({ cells, metadata: { language_info: { name: "python" } } });
  expect(await converted("a.ipynb", json)).toBe("# Plot\n[Sketch]\n\n````python\nprint('```')\n````");
});

test("a notebook in the old format is read too", async () => {
  const cells = [
    { cell_type: "heading", level: 2, source: ["Plot"] },
    { cell_type: "code", input: ["x = 1"] },
  ];
  expect(await converted("a.ipynb", JSON.stringify({ worksheets: [{ cells }] }))).toBe(
    "## Plot\n\n```\nx = 1\n```",
  );
});

test.each([
  ["a.ipynb", "<<<<<<< HEAD", "notebook"],
  ["a.ipynb", "{}", "notebook"],
  ["a.ipynb", '{"cells": []}', "empty"],
  ["a.html", "<div id=app></div><script>start()</script>", "empty"],
  ["a.txt", "\x01\x02", "empty"],
])("%s holding %j is skipped as %s", async (path, text, reason) => {
  expect(await converted(path, text)).toMatchObject({ reason });
});
