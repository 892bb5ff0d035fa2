import type { Skip } from "../skips.ts";
import { type CutSection, cutSections } from "./chunks.ts";
import type { LinkTo } from "./links.ts";
import { prepare } from "./prepare.ts";
import { MAX_CHUNK_SIZE, type Shape } from "./shape.ts";

/** Where Dify is to cut a text. */
export interface Cut {
  separator: string;
  maxLength: number;
  overlap?: number;
}

export interface Cuts {
  cut: Cut;
  childCut?: Cut;
}

export interface Rendered extends Cuts {
  text: string;
}

// No prepared text holds these. They are line breaks because a parent keeps its children's separators, and
// because the last rule sent becomes the default for uploads by hand, which Dify then cuts at paragraphs.
const BETWEEN_CHUNKS = "\n".repeat(4);
const BETWEEN_PARENTS = "\n".repeat(5);

/** As in Dify's automatic rule. */
const OVERLAP = 50;
/** A section under a deeper heading shares the parent of the one before it. */
const DEEPEST_PARENT = 2;

/** What to send for a file, and the rule by which Dify makes chunks of it. */
export async function render(
  path: string,
  text: string,
  shape: Shape,
  linkTo: LinkTo,
): Promise<Rendered | { skip: Skip }> {
  const prepared = await prepare(path, text, shape, linkTo);
  if ("skip" in prepared) return prepared;
  // Dify 1.15 drops the spaces from a long text that has neither an empty line nor a sentence.
  if (shape.chunking === "dify") return { text: `${prepared.text.trimEnd()}\n\n`, ...uploadCuts(shape) };

  const sections = cutSections(path, prepared, shape.chunkSize);
  const joined = shape.parentChild
    ? parentsOf(sections).join(BETWEEN_PARENTS)
    : sections.flatMap(({ chunks }) => chunks).join(BETWEEN_CHUNKS);
  return { text: joined, ...cutsFor(shape, { separator: BETWEEN_CHUNKS, maxLength: shape.chunkSize }) };
}

/** For a pipeline, which keeps its own chunker: the text converted, but not cut and with no trails. */
export async function convert(
  path: string,
  text: string,
  shape: Shape,
  linkTo: LinkTo,
): Promise<{ text: string } | { skip: Skip }> {
  const prepared = await prepare(path, text, shape, linkTo);
  return "skip" in prepared ? prepared : { text: prepared.text };
}

/** How Dify should cut what it extracts from an uploaded file. */
export function uploadCuts(shape: Shape): Cuts {
  return cutsFor(shape, { separator: BETWEEN_CHUNKS, maxLength: shape.chunkSize, overlap: OVERLAP });
}

function cutsFor({ parentChild }: Shape, cut: Cut): Cuts {
  if (!parentChild) return { cut };
  return { cut: { separator: BETWEEN_PARENTS, maxLength: MAX_CHUNK_SIZE }, childCut: cut };
}

function parentsOf(sections: CutSection[]): string[] {
  const parents: string[] = [];
  for (const { level, chunks } of sections) {
    // A section that fits in a parent is never shared between two.
    const whole = chunks.join(BETWEEN_CHUNKS);
    for (const [index, part] of (whole && whole.length <= MAX_CHUNK_SIZE ? [whole] : chunks).entries()) {
      const grown = parents.at(-1) + BETWEEN_CHUNKS + part;
      const joins = parents.length > 0 && (index > 0 || level > DEEPEST_PARENT);
      if (joins && grown.length <= MAX_CHUNK_SIZE) parents[parents.length - 1] = grown;
      else parents.push(part);
    }
  }
  return parents;
}
