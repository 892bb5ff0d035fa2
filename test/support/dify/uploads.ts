import { randomUUID } from "node:crypto";
import { extname } from "node:path/posix";
import { invalid, Refusal } from "./errors.ts";
import { head, length } from "./python.ts";
import { now, OWNER } from "./workspace.ts";

const MAX_NAME = 200;
const MAX_BYTES = 15 * 1024 * 1024;
const TYPES = new Set("txt markdown md mdx pdf html htm xlsx xls docx csv vtt properties".split(" "));

const upload = (details, content) => ({
  details: { id: randomUUID(), ...details, created_by: OWNER.id, created_at: now() },
  content,
});

/** Dify stores text as a `.txt` file, whatever its name says. */
export function uploadText(name, text) {
  if (!text.isWellFormed()) throw invalid("'utf-8' codec can't encode character: surrogates not allowed");
  const details = {
    name: head(name, MAX_NAME),
    size: length(text),
    extension: "txt",
    mime_type: "text/plain",
  };
  return upload(details, text);
}

/** Only the update route puts the reason for a refusal into words. */
export function uploadFile(workspace, file, { explains }) {
  if (workspace.quirks.badInFileName.test(file.name)) throw invalid("Filename contains invalid characters");
  const extension = extname(file.name).slice(1).toLowerCase();
  if (!TYPES.has(extension)) {
    throw explains ? new Refusal(415, "unsupported_file_type", "File type not allowed.") : invalid("");
  }
  if (file.bytes.length > MAX_BYTES) {
    throw explains ? new Refusal(413, "file_too_large", "File size exceeded. {message}") : invalid("");
  }
  // A long name keeps only what precedes its first dot.
  const name =
    length(file.name) > MAX_NAME ? `${head(file.name.split(".")[0], MAX_NAME)}.${extension}` : file.name;
  return upload({ name, size: file.bytes.length, extension, mime_type: file.type }, file.bytes);
}
