/** Lines `from` up to but not including `to`, which belong together. Blocks may nest. */
export interface Block {
  from: number;
  to: number;
  /** How many of its first lines are repeated in each further chunk: a table's header, or a fence. */
  repeat?: number;
}

export interface Heading extends Block {
  /** From 1. The title in front matter has 0. */
  level: number;
  title: string;
}

/** The structure of a text, in the order of its lines. */
export interface Outline {
  headings: Heading[];
  blocks: Block[];
}
