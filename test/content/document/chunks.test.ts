import { expect, test } from "vitest";
import { render } from "../../../src/content/document/render.ts";
import { stored } from "./stored.ts";
import { chunks, linkTo, numbered, SHAPE, withoutTrail } from "./support.ts";

const trails = (all) => all.map((chunk) => chunk.split("\n")[0]);
const paragraph = (n) =>
  `Paragraph ${n} is here. ${"It says a little more. ".repeat(2 + ((n * 7) % 9))}`.trim();
const small = { chunkSize: 300 };

test("each section is a chunk, led by the path, the title and the headings above it", async () => {
  const page = [
    '---\ntitle: "Guide"\n---\n\nWelcome.',
    "## Install\n\n### On [Linux](https://linux.example) {#linux}\n\nRun it.",
    "### On `Windows`\n\n```sh\n# not a heading\n```",
    "Use\n---\n\nCall it.",
  ];
  expect(await chunks("docs/guide.md", page.join("\n\n"))).toEqual([
    `docs/guide.md > Guide\n${page[0]}`,
    `docs/guide.md > Guide > Install > On Linux\n${page[1]}`,
    `docs/guide.md > Guide > Install > On Windows\n${page[2]}`,
    `docs/guide.md > Guide > Use\n${page[3]}`,
  ]);
});

test("a rule that opens a page is not front matter", async () => {
  expect(trails(await chunks("a.md", "---\n\n# One\n\nText.\n\n---\n"))).toEqual(["a.md", "a.md > One"]);
});

test("in MDX, what is indented inside a component is still prose, fences and headings", async () => {
  const page = "<Tab>\n    ## Step\n\n    ![Shot](s.png)\n\n    ```sh\n    # a[0](b)\n    ```\n</Tab>";
  expect(await chunks("a.mdx", page)).toEqual([
    "a.mdx\n<Tab>",
    `a.mdx > Step\n${page.slice(6).replace("![Shot](s.png)", `[Shot](${linkTo("s.png")})`)}`,
  ]);
});

test.each([
  ["a.rst", "=====\nTitle\n=====\n\nOne.\n\nPart\n====\n\nTwo.\n\nOther\n=====\n\nThree."],
  ["a.adoc", "= Title\n\nOne.\n\n== Part\n\nTwo.\n\n== Other\n\nThree."],
])("%s has headings too", async (path, text) => {
  const expected = ["Title", "Title > Part", "Title > Other"].map((trail) => `${path} > ${trail}`);
  expect(trails(await chunks(path, text))).toEqual(expected);
});

test.each([
  ["fence", `\`\`\`py\n${numbered(8, (n) => `def f${n}():\n    return ${n}`).join("\n\n")}\n\`\`\``],
  ["table", `| a | b |\n|---|---|\n${numbered(12, (n) => `| row ${n} | value |`).join("\n")}`],
  ["list", numbered(9, (n) => `- Item number ${n} of all.`).join("\n\n")],
])("a %s that fits stays whole, wherever it starts", async (_, block) => {
  for (let words = 1; words < 80; words += 3) {
    const all = await chunks("a.md", `${"word ".repeat(words)}\n\n${block}\n\n${paragraph(1)}`, small);
    expect(all.filter((chunk) => chunk.includes(block))).toHaveLength(1);
  }
});

test.each([
  ["a.md", "| name | size |\n|---|---|\n", (n) => `| row ${n} | ${n} |`],
  ["a.md", "```js\n", (n) => `  call(${n});`],
  ["a.csv", "name,size\n", (n) => `row ${n},${n}`],
])("what is too long in %s is cut between lines, and repeats %j", async (path, header, line) => {
  const rows = numbered(100, line);
  const bodies = (await chunks(path, header + rows.join("\n"), small)).map(withoutTrail);
  expect(bodies.length).toBeGreaterThan(3);
  expect(bodies.filter((body) => !body.startsWith(header))).toEqual([]);
  expect(bodies.flatMap((body) => body.slice(header.length).split("\n"))).toEqual(rows);
});

test("code is cut between definitions, and keeps its spaces", async () => {
  const functions = numbered(30, (n) => `# About ${n}\ndef f${n}(x):\n    y  = x + ${n}\n\n    return y`);
  const bodies = (await chunks("a.py", functions.join("\n\n\n"), small)).map(withoutTrail);
  expect(bodies.length).toBeGreaterThan(3);
  expect(bodies.flatMap((body) => body.split("\n\n\n"))).toEqual(functions);
});

test.each([
  ["English", (n) => `This is sentence ${n}, of many. `, /many\.$/],
  ["Chinese", (n) => `这是第${n}个句子，它没有空格。`, /空格。$/],
  ["emoji", () => "😀", /😀$/],
])("one long line of %s is cut after whole units", async (_, unit, ending) => {
  const all = await chunks("a.txt", numbered(500, unit).join(""), small);
  expect(all.length).toBeGreaterThan(3);
  for (const chunk of all) expect(chunk).toMatch(ending);
});

test("an edit disturbs only nearby chunks, even where there are no headings", async () => {
  const lines = numbered(200, paragraph);
  const before = new Set(await chunks("a.md", lines.join("\n\n")));
  const changed = [];
  for (let at = 0; at < lines.length; at += 2) {
    const after = await chunks("a.md", lines.with(at, `${lines[at]} And a thought more.`).join("\n\n"));
    changed.push(after.filter((chunk) => !before.has(chunk)).length);
  }
  expect(Math.min(...changed)).toBe(1);
  expect(changed.filter((count) => count <= 2).length / changed.length).toBeGreaterThan(0.9);
});

test("a long trail keeps the file's name, the title and the nearest heading", async () => {
  const page = "# Title\n## Second level heading\n### Third level heading\n#### Nearest\nText.";
  const [trail] = trails(await chunks(`${"folder/".repeat(30)}page.md`, page, { chunkSize: 200 }));
  expect(trail).toMatch(/^folder\/.*….*\/page\.md > Title > Nearest$/);
  expect(trail.length).toBeLessThanOrEqual(80);
});

test("a path that starts with punctuation keeps it", async () => {
  expect(await chunks(".github/a.md", "Text.")).toEqual(["File .github/a.md\nText."]);
});

test("a thousand tiny sections do not make a thousand chunks", async () => {
  const all = await chunks("a.md", numbered(1000, (n) => `## Term ${n}\n\nShort.`).join("\n\n"));
  expect(all.length).toBeLessThan(50);
});

test("a parent is a section with its subsections, and its children are the usual chunks", async () => {
  const page = `# T\n\nIntro.\n\n## A\n\n${numbered(6, paragraph).join("\n\n")}\n\n### A1\n\nDeep.\n\n## B\n\nEnd.`;
  const parents = stored(await render("a.md", page, { ...SHAPE, ...small, parentChild: true }, linkTo));
  expect(parents.map(({ children }) => [...new Set(trails(children))])).toEqual([
    ["a.md > T"],
    ["a.md > T > A", "a.md > T > A > A1"],
    ["a.md > T > B"],
  ]);
  expect(parents.flatMap(({ children }) => children)).toEqual(await chunks("a.md", page, small));
});

test("where Dify cuts, there is no trail and no words run together", async () => {
  const words = numbered(400, (n) => `word${n}`);
  const all = await chunks("a.txt", words.join(" "), { chunking: "dify", ...small });
  expect(all.length).toBeGreaterThan(3);
  expect([...new Set(all.flatMap((chunk) => chunk.split(" ")))]).toEqual(words);
});

test("what Dify would remove is respelt", async () => {
  const [chunk] = await chunks("a.ex", "naïve |> f <| ¾\fnext");
  expect(chunk).toBe("a.ex\nnai\u0308ve |\u2060> f <\u2060| 3⁄4\nnext");
});
