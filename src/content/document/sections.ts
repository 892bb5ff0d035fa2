import type { Block, Heading, Outline } from "./outline.ts";

/** The lines from one heading to the next. */
export interface Section {
  from: number;
  to: number;
  /** The headings that it lies under, outermost first, ending with its own. */
  titles: string[];
  /** The level of the heading that it starts with. */
  level: number;
  blocks: Block[];
}

/** A heading with nothing under it but a deeper one shares that one's section. */
export function sectionsOf(lines: string[], { headings, blocks }: Outline): Section[] {
  let section: Section = { from: 0, to: lines.length, titles: [], level: 0, blocks: [] };
  const sections = [section];
  let open: Heading[] = [];
  for (const heading of headings) {
    const { to = 0, level = -1 } = open.at(-1) ?? {};
    const isBare = level < heading.level && lines.slice(to, heading.from).every((line) => !line.trim());
    if (!isBare) {
      section.to = heading.from;
      section = { from: heading.from, to: lines.length, titles: [], level: heading.level, blocks: [] };
      sections.push(section);
    }
    open = [...open.filter((outer) => outer.level < heading.level), heading];
    section.titles = open.map(({ title }) => title);
  }

  let index = 0;
  for (const block of blocks) {
    while (block.from >= (sections[index]?.to ?? Infinity)) index++;
    sections[index]?.blocks.push(block);
  }
  return sections;
}
