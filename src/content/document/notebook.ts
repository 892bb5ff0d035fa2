import * as z from "zod";
import { parseJson } from "../../common/json.ts";
import type { Skip } from "../skips.ts";
import { fenced } from "./fence.ts";

const source = z.union([z.string(), z.array(z.string()).transform((lines) => lines.join(""))]).optional();
// `input`, `level` and `worksheets` are from version 3 of the format.
const cells = z.array(
  z.object({ cell_type: z.string(), source, input: source, level: z.int().min(1).max(6).optional() }),
);
const name = z
  .string()
  .regex(/^[\w+#-]{1,30}$/)
  .optional()
  .catch(undefined);
const metadata = z.object({
  language_info: z.object({ name }).optional(),
  kernelspec: z.object({ language: name }).optional(),
});
const notebook = z.object({
  cells: cells.optional(),
  worksheets: z.array(z.object({ cells })).optional(),
  metadata: metadata.catch({}),
});

/** A Jupyter notebook's prose and code as Markdown, without its outputs. */
export function notebookToMarkdown(json: string): string | { skip: Skip } {
  const data = parseJson(notebook, json);
  const all = data?.cells ?? data?.worksheets?.flatMap((sheet) => sheet.cells);
  if (!data || !all) return { skip: { reason: "notebook", detail: "open it in Jupyter and save it again" } };
  const language = data.metadata.language_info?.name ?? data.metadata.kernelspec?.language;
  return all
    .flatMap(({ cell_type, source, input, level }) => {
      const text = source ?? input ?? "";
      if (!text.trim()) return [];
      if (cell_type === "code") return fenced(text, language);
      return level ? `${"#".repeat(level)} ${text}` : text.trimEnd();
    })
    .join("\n\n");
}
