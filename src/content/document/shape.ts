import { extensionOf } from "../paths.ts";

/** Everything that decides what is sent for a file, apart from the file itself. */
export interface Shape {
  /** With `dify`, the text is sent whole, with a rule that lets Dify cut it. */
  chunking: "structure" | "dify";
  /** The longest chunk, in characters. */
  chunkSize: number;
  /** Sections become parents, and chunks their children. */
  parentChild: boolean;
  images: "link" | "keep-remote";
}

export const DEFAULT_CHUNK_SIZE = 1000;
/** Leaves room for text after the heading trail. */
export const MIN_CHUNK_SIZE = 200;
/** Dify refuses a rule with more. */
export const MAX_CHUNK_SIZE = 4000;

/** Raise this when the same file and settings give another text: every document is then sent again. */
const VERSION = 1;

export type Format = "markdown" | "mdx" | "html" | "notebook" | "upload" | "text";

const FORMATS = new Map<string, Format>([
  ...["md", "markdown", "mdown", "mkd", "qmd", "rmd"].map((name) => [name, "markdown"] as const),
  ...["html", "htm", "xhtml"].map((name) => [name, "html"] as const),
  ...["pdf", "docx", "xlsx", "xls"].map((name) => [name, "upload"] as const),
  ["mdx", "mdx"],
  ["ipynb", "notebook"],
]);

export function formatOf(path: string): Format {
  return FORMATS.get(extensionOf(path)) ?? "text";
}

/** Whether this is a binary type whose text Dify extracts itself. */
export function isUpload(path: string): boolean {
  return formatOf(path) === "upload";
}

/** Only those settings that affect this path. It is part of a document's stored fingerprint. */
export function shapeKey(path: string, { chunking, chunkSize, parentChild, images }: Shape): string {
  const format = formatOf(path);
  const parts = [
    `v${VERSION}`,
    chunkSize,
    chunking === "dify" && format !== "upload" && "dify",
    parentChild && "parents",
    images === "keep-remote" && format !== "upload" && format !== "text" && "images",
  ];
  return parts.filter(Boolean).join("-");
}
