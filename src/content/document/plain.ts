import { extensionOf } from "../paths.ts";
import type { Block, Heading, Outline } from "./outline.ts";

const UNDERLINE = /^(={3,}|-{3,}|~{3,}|\^{3,}|"{3,}|\*{3,}|#{3,}|\+{3,})$/;
/** Closes what came before it, so it starts nothing. */
export const CLOSING = /^\s*([)\]}]|<\/|(end|fi|done|esac)\s*$)/;

/** The structure that code and plain text show by their layout alone. */
export function outlinePlain(path: string, lines: string[]): Outline {
  const extension = extensionOf(path);
  if (extension === "csv" || extension === "tsv") {
    return { headings: [], blocks: [{ from: 0, to: lines.length, repeat: 1 }] };
  }
  const blocks = topLevelBlocks(lines);
  if (extension === "adoc" || extension === "asciidoc") return { headings: prefixed(lines, blocks), blocks };
  return { headings: extension === "rst" || extension === "txt" ? underlined(lines, blocks) : [], blocks };
}

/** A paragraph, or a definition with its comment and body: each starts at the margin after an empty line. */
function topLevelBlocks(lines: string[]): Block[] {
  const starts = [0];
  for (const [index, line] of lines.entries()) {
    if (lines[index - 1]?.trim() === "" && /^\S/.test(line) && !CLOSING.test(line)) starts.push(index);
  }
  return starts.map((from, index) => ({ from, to: starts[index + 1] ?? lines.length }));
}

function prefixed(lines: string[], blocks: Block[]): Heading[] {
  return blocks.flatMap(({ from }) => {
    const [, marks, title] = /^(={1,6}) (\S.*)/.exec(lines[from] ?? "") ?? [];
    return marks && title ? { from, to: from + 1, level: marks.length, title } : [];
  });
}

/** As in reStructuredText, each new style of underline is one level deeper. */
function underlined(lines: string[], blocks: Block[]): Heading[] {
  const styles: string[] = [];
  return blocks.flatMap(({ from }) => {
    const overline = Number(UNDERLINE.test(lines[from] ?? ""));
    const [title = "", underline = ""] = lines.slice(from + overline, from + overline + 2);
    if (!title.trim() || !UNDERLINE.test(underline) || underline.length < title.trim().length) return [];
    const style = `${overline}${underline[0]}`;
    if (!styles.includes(style)) styles.push(style);
    return { from, to: from + overline + 2, level: styles.indexOf(style) + 1, title };
  });
}
