import type { Skip } from "../skips.ts";
import { MAX_CHUNK_SIZE, type Shape } from "./shape.ts";

/** Where Dify is to cut a text. */
export interface Cut {
  separator: string;
  maxLength: number;
  overlap?: number;
}

export interface Rendered {
  text: string;
  cut: Cut;
  childCut?: Cut;
}

type LinkTo = (path: string) => string | undefined;

export async function convert(
  _path: string,
  text: string,
  _shape: Shape,
  _linkTo: LinkTo,
): Promise<{ text: string } | { skip: Skip }> {
  return { text: text.replaceAll("![", "[") };
}

export async function render(
  path: string,
  text: string,
  shape: Shape,
  linkTo: LinkTo,
): Promise<Rendered | { skip: Skip }> {
  const converted = await convert(path, text, shape, linkTo);
  if ("skip" in converted) return converted;
  return { text: converted.text, ...uploadCuts(shape) };
}

/** How Dify should cut what it extracts from an uploaded file. */
export function uploadCuts({ chunkSize, parentChild }: Shape): { cut: Cut; childCut?: Cut } {
  const cut = { separator: "\n\n\n", maxLength: chunkSize };
  return parentChild ? { cut: { ...cut, maxLength: MAX_CHUNK_SIZE }, childCut: cut } : { cut };
}
