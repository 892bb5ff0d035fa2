import { createHash } from "node:crypto";
import { inflateRawSync } from "node:zlib";
import { IndexingFailure } from "./errors.ts";
import { strip } from "./python.ts";

const plain = (content) => content.toString().replace(/\r\n?/g, "\n");

/** One part for each heading. Whatever looks like a tag is lost, in code too. */
function markdown(content) {
  const sections = [{ heading: "", lines: [] }];
  let fenced = false;
  for (const line of plain(content).split("\n")) {
    if (line.startsWith("```")) fenced = !fenced;
    if (!fenced && /^#+\s/.test(line))
      sections.push({ heading: `\n\n${strip(line.replaceAll("#", ""))}\n`, lines: [] });
    else sections.at(-1).lines.push(line);
  }
  return sections.map(({ heading, lines }) => heading + strip(lines.join("\n").replace(/<[^\n]*?>/g, "")));
}

function unzip(zip, wanted) {
  const signature = Buffer.from([0x50, 0x4b, 1, 2]);
  for (let at = zip.indexOf(signature); at >= 0; at = zip.indexOf(signature, at + 4)) {
    if (zip.toString("utf8", at + 46, at + 46 + zip.readUInt16LE(at + 28)) !== wanted) continue;
    const header = zip.readUInt32LE(at + 42);
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    const data = zip.subarray(start, start + zip.readUInt32LE(at + 20));
    return zip.readUInt16LE(at + 10) === 0 ? data : inflateRawSync(data);
  }
}

function word(content) {
  let xml;
  try {
    xml = unzip(content, "word/document.xml").toString();
  } catch {
    throw new IndexingFailure("Package not found at 'upload.docx'");
  }
  return [strip(xml.replaceAll("</w:p>", "\n").replace(/<[^>]*>/g, ""))];
}

/** Stands for a format that is not parsed: the text changes whenever the bytes do. */
const digest = (content) => [`File ${createHash("sha256").update(content).digest("hex")}`];

function pdf(content) {
  if (!content.subarray(0, 1024).includes("%PDF")) {
    throw new IndexingFailure("Failed to load document (PDFium: Data format error).");
  }
  return digest(content);
}

const html = (content) => [strip(plain(content).replace(/<[^>]*>/g, ""))];

const READERS = {
  md: markdown,
  markdown,
  mdx: markdown,
  docx: word,
  pdf,
  html,
  htm: html,
  xls: digest,
  xlsx: digest,
};

/** The parts of an upload's text, each of which is cut into chunks by itself. */
export function extract({ details, content }) {
  return READERS[details.extension]?.(content) ?? [plain(content)];
}
