import { render } from "../../../src/content/document/render.ts";
import { stored } from "./stored.ts";

export const SHAPE = { chunking: "structure", chunkSize: 1000, parentChild: false, images: "link" };

export const linkTo = (path) => `https://git.example/r/blob/main/${encodeURI(path)}`;

/** The text of each chunk that Dify ends up with. */
export async function chunks(path, text, settings = {}) {
  const rendered = await render(path, text, { ...SHAPE, ...settings }, linkTo);
  return stored(rendered).map(({ content }) => content);
}

export const withoutTrail = (chunk) => chunk.slice(chunk.indexOf("\n") + 1);

export const numbered = (count, line) => Array.from({ length: count }, (_, index) => line(index));
