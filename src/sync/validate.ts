import * as z from "zod";
import { DifyGitError } from "../common/errors.ts";
import { tidy } from "../common/words.ts";
import { LEAVE_OUT } from "../content/document/leave-out.ts";
import { MAX_CHUNK_SIZE, MIN_CHUNK_SIZE } from "../content/document/shape.ts";
import { checkDatasetName, FORMS } from "../dify/datasets.ts";
import { parseAddress } from "../git/address.ts";
import { HOST_TYPES } from "../git/hosts.ts";
import { checkSelection } from "../source/list.ts";
import { parseMaxDelete } from "./guard.ts";
import { sourceName } from "./names.ts";
import type { Source } from "./settings.ts";

/** The settings that have a fixed range, whether they come from a flag, a file or a program. */
export const Choices = z.object({
  hostType: z.enum(HOST_TYPES).optional(),
  chunking: z.enum(["structure", "dify"]).optional(),
  chunkSize: z.int().min(MIN_CHUNK_SIZE).max(MAX_CHUNK_SIZE).optional(),
  images: z.enum(["link", "keep-remote"]).optional(),
  allow: z.array(z.enum(LEAVE_OUT)).optional(),
  form: z.enum(FORMS).optional(),
  indexTimeout: z.number().positive().optional(),
});

/** Refuses faulty settings before anything is asked of git or Dify. */
export async function checkSource(source: Source): Promise<void> {
  const [issue] = Choices.safeParse(source).error?.issues ?? [];
  if (issue) {
    const setting = String(issue.path[0]).replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
    throw new DifyGitError("InvalidSetting", `Invalid setting "${setting}": ${issue.message}.`);
  }
  sourceName(source.name, parseAddress(source.repo));
  checkDatasetName(tidy(source.dataset));
  parseMaxDelete(source.maxDelete ?? 0);
  await checkSelection(source);
}
