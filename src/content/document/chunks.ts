import { bestBreak, forcedBreak, type Range, resume } from "./breaks.ts";
import type { Prepared } from "./prepare.ts";
import { type Section, sectionsOf } from "./sections.ts";
import { trailOf } from "./trail.ts";

export interface CutSection {
  level: number;
  chunks: string[];
}

/** A block's place in its section, and what to repeat if it is cut. */
interface Span extends Range {
  header: string;
}

const LONGEST_TRAIL = 250;
/** More headings than this, with less text to each, make a list: cutting at each would flood Dify with scraps. */
const CROWDED = { headings: 500, textEach: 100 };

/** Cuts each section by itself into chunks of at most `size` characters, the trail that leads them included. */
export function cutSections(path: string, { text, outline }: Prepared, size: number): CutSection[] {
  const lines = text.split("\n");
  const isCrowded = outline.headings.length > Math.max(CROWDED.headings, text.length / CROWDED.textEach);
  return sectionsOf(lines, isCrowded ? { ...outline, headings: [] } : outline).map((section) => {
    const trail = `${trailOf(path, section.titles, Math.min(Math.floor(size * 0.4), LONGEST_TRAIL))}\n`;
    const pieces = cutSection(lines, section, size - trail.length);
    return { level: section.level, chunks: pieces.map((piece) => trail + piece) };
  });
}

function cutSection(allLines: string[], section: Section, room: number): string[] {
  const lines = allLines.slice(section.from, section.to);
  const text = lines.join("\n").trimEnd();
  let start = text.lastIndexOf("\n", text.search(/\S/)) + 1;
  if (text.length - start <= room) return text ? [text.slice(start)] : [];

  const { whole, tooLong } = measure(text, lines, section, room);
  const canEnd = (at: number) => !whole[at];
  const endFor = (room: number) =>
    text.length - start <= room ? text.length : bestBreak(text, { start, end: text.length }, room, canEnd);

  const pieces: string[] = [];
  for (let next = 0; start < text.length; ) {
    while ((tooLong[next]?.end ?? Infinity) <= start) next++;
    const span = tooLong[next];
    const header = span && start >= span.start + span.header.length ? span.header : "";
    const endWithHeader = header ? endFor(room - header.length) : undefined;
    const end = endWithHeader ?? endFor(room) ?? forcedBreak(text, start, room);
    const piece = text.slice(start, end).trimEnd();
    if (piece) pieces.push(endWithHeader ? header + piece : piece);
    start = resume(text, end);
  }
  return pieces;
}

/** Marks the inside of every line and block that fits in a chunk, and lists the tables and fences that do not. */
function measure(text: string, lines: string[], { from, blocks }: Section, room: number) {
  const whole = new Uint8Array(text.length + 1);
  const starts = new Uint32Array(lines.length + 1);
  for (const [index, line] of lines.entries()) {
    const start = starts[index] ?? 0;
    starts[index + 1] = start + line.length + 1;
    if (line.length <= room) whole.fill(1, start + 1, start + line.trimEnd().length);
  }
  const startOf = (line: number) => starts[line - from] ?? text.length;

  const tooLong: Span[] = [];
  for (const block of blocks) {
    const start = startOf(block.from);
    const end = start + text.slice(start, startOf(block.to)).trimEnd().length;
    const header = text.slice(start, startOf(block.from + (block.repeat ?? 0)));
    if (end - start <= room) whole.fill(1, start + 1, end);
    else if (header && header.length <= room / 3) tooLong.push({ start, end, header });
  }
  return { whole, tooLong };
}
