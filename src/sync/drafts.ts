import { messageOf } from "../common/errors.ts";
import { LIMITS } from "../common/limits.ts";
import { LEAVE_OUT, leftOutByText } from "../content/document/leave-out.ts";
import { convert, render, uploadCuts } from "../content/document/render.ts";
import { isUpload } from "../content/document/shape.ts";
import type { Skip } from "../content/skips.ts";
import { toText } from "../content/text.ts";
import type { Rule } from "../dify/rules.ts";
import type { SourceFile } from "../source/list.ts";
import { readFiles } from "../source/read.ts";
import { fingerprint } from "./fingerprint.ts";
import { digestOf } from "./owned.ts";
import { isPiped, type Recipe, recipeKey, ruleFor } from "./recipe.ts";
import type { Run } from "./run.ts";
import type { Slot, Spool } from "./spool.ts";

/** A file that is ready to be sent. */
export interface Draft {
  path: string;
  fingerprint: string;
  content: Slot;
  /** None for a text that a pipeline is to cut. */
  rule?: Rule;
  /** An import with one of these digests has the file's text already. */
  digests?: string[];
}

export type Outcome = { draft: Draft } | { skip: Skip } | { error: string };

export interface Desk {
  run: Run;
  recipe: Recipe;
  spool: Spool;
  /** Whether there are imports to adopt. */
  adopting: boolean;
}

/** Reads each file once, and makes of it what Dify is to get. */
export async function draftFiles(desk: Desk, files: SourceFile[]): Promise<Map<string, Outcome>> {
  const { git, signal, progress } = desk.run;
  const outcomes = new Map<string, Outcome>();
  const maxBytes = ({ path }: SourceFile) => (isUpload(path) ? LIMITS.uploadBytes : LIMITS.textFileBytes);
  for await (const { file, ...reading } of readFiles(git, files, maxBytes)) {
    signal.throwIfAborted();
    const draft = isUpload(file.path) ? draftUpload : draftText;
    outcomes.set(file.path, "bytes" in reading ? await draft(desk, file, reading.bytes) : reading);
    progress("reading", outcomes.size, files.length);
  }
  return outcomes;
}

function draftUpload({ recipe, spool }: Desk, { path, blob }: SourceFile, bytes: Buffer): Outcome {
  if (bytes.length === 0) return { skip: { reason: "empty" } };
  const print = fingerprint(blob, recipeKey(path, recipe));
  const rule = ruleFor(path, uploadCuts(recipe.shape), recipe);
  return { draft: { path, fingerprint: print, content: spool.put(bytes), rule } };
}

async function draftText(desk: Desk, { path, blob, encoding }: SourceFile, bytes: Buffer): Promise<Outcome> {
  const { run, recipe, spool, adopting } = desk;
  const decoded = await toText(bytes, encoding);
  if ("skip" in decoded) return decoded;
  const text = decoded.text.replace(/\r\n?/g, "\n");

  // UTF-32 tells its own encoding, and needs no setting.
  const needs = encoding && decoded.encoding ? [encoding] : [];
  for (const kind of LEAVE_OUT) {
    const skip = await leftOutByText(path, text, [kind]);
    if (skip && !run.source.allow?.includes(kind)) return { skip };
    if (skip) needs.push(kind);
  }

  const made = await shapeText(desk, path, text).catch((error) => ({
    error: `it could not be converted: ${messageOf(error)}`,
  }));
  if (!("text" in made)) return made;
  const draft: Draft = {
    path,
    fingerprint: fingerprint(blob, recipeKey(path, recipe), needs),
    content: spool.put(made.text),
    rule: made.rule,
    digests: adopting ? [digestOf(text), digestOf(made.text)] : undefined,
  };
  return { draft };
}

async function shapeText(
  { run, recipe }: Desk,
  path: string,
  text: string,
): Promise<{ text: string; rule?: Rule } | { skip: Skip }> {
  if (isPiped(path, recipe)) return convert(path, text, recipe.shape, run.origin.linkTo);
  const rendered = await render(path, text, recipe.shape, run.origin.linkTo);
  return "skip" in rendered ? rendered : { text: rendered.text, rule: ruleFor(path, rendered, recipe) };
}
