import type { ZodType } from "zod";

/** The value that `text` holds, or nothing if it is absent, damaged or of another shape. */
export function parseJson<T>(schema: ZodType<T>, text: string | undefined): T | undefined {
  try {
    return schema.parse(JSON.parse(text ?? ""));
  } catch {
    return undefined;
  }
}
