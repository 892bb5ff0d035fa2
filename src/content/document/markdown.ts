import MarkdownIt from "markdown-it";
import type { Block, Heading, Outline } from "./outline.ts";

export interface MarkdownOutline extends Outline {
  /** What is to be taken literally: code and front matter. */
  literal: Block[];
}

/** Only blocks are parsed. A table passes for a paragraph, which saves three tokens for each cell. */
function parserWithout(rules: string[]): MarkdownIt {
  const parser = new MarkdownIt("commonmark").disable(rules);
  // A quotation ends at the first line without its mark. Looking further takes quadratic time.
  parser.block.ruler.push("end_of_quote", (_state, _from, _to, isProbe) => isProbe, { alt: ["blockquote"] });
  return parser;
}

const markdown = parserWithout(["reference"]);
const mdx = parserWithout(["reference", "html_block"]);

/** Bounds the parser's memory. */
const LINES_AT_ONCE = 5000;
const TABLE_RULE = /^(?=.*\|)(?=.*-)[\s>|:-]+$/;

export function outlineMarkdown(lines: string[], isMdx: boolean): MarkdownOutline {
  const outline: MarkdownOutline = { headings: [], blocks: [], literal: [] };
  const matter = frontMatter(lines);
  if (matter) {
    outline.blocks.push(matter);
    outline.literal.push(matter);
    outline.headings.push(matter);
  }
  // In MDX, indentation only shows how components nest, and never makes code.
  const source = isMdx ? lines.map((line) => line.trimStart()) : lines;
  for (let at = matter?.to ?? 0; at < lines.length; ) {
    at = addBlocks(outline, isMdx ? mdx : markdown, source, at);
  }
  return outline;
}

/** Parses some lines from `start`, and says where to go on. */
function addBlocks(outline: MarkdownOutline, parser: MarkdownIt, lines: string[], start: number): number {
  const end = Math.min(start + LINES_AT_ONCE, lines.length);
  const tokens: ReturnType<MarkdownIt["parse"]> = [];
  parser.block.parse(lines.slice(start, end).join("\n"), parser, {}, tokens);
  // The last block may go on beyond these lines, so it is parsed again with the next ones.
  const last = end < lines.length && tokens.findLast(({ level, map }) => level === 0 && map)?.map?.[0];
  const next = last ? start + last : end;

  for (const [index, { type, tag, level, map }] of tokens.entries()) {
    if (!map || type === "inline" || start + map[0] >= next) continue;
    const from = start + map[0];
    const to = start + map[1];
    const isTable = type === "paragraph_open" && to > from + 2 && TABLE_RULE.test(lines[from + 1] ?? "");
    // A single line is kept whole anyway.
    if (to > from + 1) outline.blocks.push({ from, to, repeat: type === "fence" ? 1 : isTable ? 2 : 0 });
    if (type === "fence" || type === "code_block") outline.literal.push({ from, to });
    if (type === "heading_open" && level === 0) {
      const title = plainTitle(tokens[index + 1]?.content ?? "");
      outline.headings.push({ from, to, level: Number(tag.slice(1)), title });
    }
  }
  return next;
}

function frontMatter(lines: string[]): Heading | undefined {
  const fence = lines[0]?.trimEnd();
  // A rule that opens a page is followed by an empty line or prose, and not by a field or comment.
  if ((fence !== "---" && fence !== "+++") || !/^(#|["']?[^\s:=]+\s*[:=])/.test(lines[1] ?? "")) return;
  const to = lines.findIndex((line, index) => index > 0 && line.trimEnd() === fence) + 1;
  if (to === 0) return;
  const field = lines.slice(1, to).find((line) => /^title\s*[:=]/.test(line)) ?? "";
  const title = field.replace(/^title\s*[:=]\s*([>|][+-]?$)?/, "").trim();
  return { from: 0, to, level: 0, title: title.replace(/^(["'])(.*)\1$/, "$2") };
}

/** Without the targets of links, emphasis, or an anchor's name. */
function plainTitle(heading: string): string {
  return heading
    .replace(/!?\[([^[\]]*)\]\([^()]*\)/g, "$1")
    .replace(/\{#[^{}]*\}|<\/?(a|span|img)\b[^<>]*>|\*\*|`/g, "")
    .trim();
}
