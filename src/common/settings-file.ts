import { readFile } from "node:fs/promises";
import { DifyGitError, messageOf } from "./errors.ts";
import { decodeUnicode } from "./unicode.ts";

/** Reads a file that a person wrote, whichever editor saved it. */
export async function readSettingsFile(path: string): Promise<string> {
  const bytes = await readFile(path).catch((error) => {
    throw new DifyGitError("InvalidSetting", `Cannot read ${path}: ${messageOf(error)}. Check the path.`);
  });
  const text = decodeUnicode(bytes);
  if (text === undefined || text.includes("\0")) {
    throw new DifyGitError("InvalidSetting", `Cannot read ${path}: unknown encoding. Save it as UTF-8.`);
  }
  return text.replace(/\r\n?/g, "\n");
}
