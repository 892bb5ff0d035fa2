import type { Skip } from "../skips.ts";
import { type LinkTo, rewriteLinks } from "./links.ts";
import type { Outline } from "./outline.ts";
import { outlinePlain } from "./plain.ts";
import { normalise, protect } from "./protect.ts";
import { type Format, formatOf, type Shape } from "./shape.ts";

export interface Prepared {
  text: string;
  outline: Outline;
}

let markdown: Promise<typeof import("./markdown.ts").outlineMarkdown> | undefined;

/** A file's text as Dify should see it, with its structure. Each parser is loaded when first needed. */
export async function prepare(
  path: string,
  original: string,
  { images }: Shape,
  linkTo: LinkTo,
): Promise<Prepared | { skip: Skip }> {
  const format = formatOf(path);
  const converted = await readable(format, original);
  if (typeof converted !== "string") return converted;
  const text = normalise(converted);
  if (!/\S/.test(text)) return { skip: { reason: "empty" } };
  const lines = text.split("\n");
  if (format === "text") return { text: protect(text), outline: outlinePlain(path, lines) };

  markdown ??= import("./markdown.ts").then(({ outlineMarkdown }) => outlineMarkdown);
  const outline = (await markdown)(lines, format === "mdx");
  const keepRemoteImages = images === "keep-remote";
  const linked = rewriteLinks(lines, outline.literal, { path, linkTo, keepRemoteImages });
  return { text: protect(linked, keepRemoteImages), outline };
}

async function readable(format: Format, text: string): Promise<string | { skip: Skip }> {
  if (format === "html") return (await import("./html.ts")).htmlToMarkdown(text);
  if (format === "notebook") return (await import("./notebook.ts")).notebookToMarkdown(text);
  return text;
}
