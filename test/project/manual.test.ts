import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { program } from "../../src/cli/program.ts";
import { Config } from "../../src/config/config.ts";
import { DifySection, ServerSection, SourceSection } from "../../src/config/schema.ts";
import { scratch } from "../support/scratch.ts";
import { setEnvironment } from "../support/settings.ts";

const read = (path) => readFileSync(path, "utf8");
const filesIn = (folder, pattern) =>
  readdirSync(folder, { recursive: folder !== "." })
    .filter((name) => pattern.test(name))
    .map((name) => join(folder, name));
const matches = (text, pattern) =>
  [...new Set([...text.matchAll(pattern)].map((match) => match.at(-1)))].sort();

const pages = [...filesIn(".", /\.md$/), ...filesIn("docs", /\.md$/)];
const manual = pages.map(read).join("\n");
const examples = filesIn("examples", /./).map(read).join("\n");
const flagsOf = ({ options }) => options.map(({ long }) => long);

test("every command, flag and setting is in the manual", () => {
  const commands = program.commands.map((command) => `dify-git ${command.name()}`);
  const settings = [DifySection, ServerSection, SourceSection].flatMap(({ shape }) => Object.keys(shape));
  const words = [...commands, ...program.commands.flatMap(flagsOf)];

  expect(words.filter((word) => !new RegExp(`${word}(?![\\w-])`).test(manual))).toEqual([]);
  expect(settings.filter((key) => !new RegExp(`[\`.]${key}\`|^ +${key}:`, "m").test(manual))).toEqual([]);
});

test("every command line that is shown uses flags that its command has", () => {
  const lines = [...(manual + examples).matchAll(/(?:dify-git|main\.js) ([a-z]+)( [^`\n|#]*)/g)];
  const wrong = lines.flatMap(([line, name, rest]) => {
    const command = program.commands.find((each) => each.name() === name);
    const known = command ? flagsOf(command) : [];
    return matches(rest, /--[\w-]+/g).some((flag) => !known.includes(flag)) ? [line] : [];
  });
  const all = program.commands.flatMap(flagsOf);

  expect(lines.length).toBeGreaterThan(10);
  expect(wrong).toEqual([]);
  expect(
    matches(read("docs/configuration.md"), /--[a-z][\w-]+/g).filter((flag) => !all.includes(flag)),
  ).toEqual([]);
});

test("the manual names the variables that the code reads, and no others", () => {
  const variables = (text) =>
    matches(text.replace(/_FILE\b/g, ""), /\b(?:DIFY|REMOTE_INSTALL)_[A-Z_]*[A-Z]\b/g);

  expect(variables(manual + examples)).toEqual(variables(filesIn("src", /\.ts$/).map(read).join("\n")));
});

test("every dify-git.yaml that is shown loads", async () => {
  const shown = matches(manual, /```yaml\n([^`]*)```/g).filter((text) => /^sources:/m.test(text));
  const path = join(scratch(), "dify-git.yaml");
  expect(shown.length).toBeGreaterThan(1);
  for (const text of [...shown, read("examples/dify-git.yaml")]) {
    const names = ["DIFY_URL", "DIFY_API_KEY", ...matches(text, /\$\{(\w+)/g)];
    setEnvironment(Object.fromEntries(names.map((name) => [name, "https://value.example"])));
    writeFileSync(path, text);
    expect((await Config.load(path)).names).not.toEqual([]);
  }
});

test("every link leads to a file and a heading that exist, and the README leads to every page", () => {
  const anchor = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-");
  const broken = pages.flatMap((page) =>
    matches(read(page).replace(/```[\s\S]*?```|`[^`\n]*`/g, ""), /\]\((?!https?:)([^)]+)\)/g).filter(
      (link) => {
        const [file, heading] = link.split("#");
        const target = file ? join(dirname(page), file) : page;
        return (
          !existsSync(target) ||
          (heading &&
            !matches(read(target), /^#+ (.*)/gm)
              .map(anchor)
              .includes(heading))
        );
      },
    ),
  );

  expect(broken).toEqual([]);
  expect(filesIn("docs", /\.md$/).filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
});
