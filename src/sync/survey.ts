import { LEAVE_OUT, leftOutByName } from "../content/document/leave-out.ts";
import type { Skip } from "../content/skips.ts";
import type { Dataset } from "../dify/datasets.ts";
import { listFiles, listFilesAmong, type SourceFile } from "../source/list.ts";
import { compare, needsReading } from "./compare.ts";
import { draftFiles } from "./drafts.ts";
import { fits } from "./fingerprint.ts";
import { type Holdings, listHoldings, type Owned } from "./owned.ts";
import { makePlan, type Plan } from "./plan.ts";
import { chooseRecipe, type Recipe, recipeKey } from "./recipe.ts";
import type { Run } from "./run.ts";
import type { Spool } from "./spool.ts";
import type { Recollection, State } from "./state.ts";

export interface Survey {
  plan: Plan;
  recipe: Recipe;
  holdings: Holdings;
  /** How many documents are the source's. */
  documents: number;
  noMatch?: string;
  respelt?: boolean;
  /** Skips that hold as long as the file and the settings do. */
  skips: State["skips"];
  /** Whether some file was skipped for a reason that may pass. */
  unsure: boolean;
}

const skipKey = ({ blob, encoding = "", path }: SourceFile) => `${blob} ${encoding} ${path}`;

/** Looks at git and at the knowledge base, reads the files that differ, and plans. Writes nothing. */
export async function survey(
  run: Run,
  dataset: Dataset | undefined,
  { state, focus }: Recollection,
  spool: Spool,
): Promise<Survey> {
  const { source, name, options } = run;
  const listing = focus ? listFilesAmong(run.git, source, focus.paths) : listFiles(run.git, source);
  const { files, noMatch, respelt } = await listing;
  const holdings =
    state?.holdings ??
    (dataset ? await listHoldings(run, { dify: run.dify, id: dataset.id }) : { documents: [], taken: [] });
  const recipe = await chooseRecipe(run, dataset, holdings);

  const allowed: string[] = source.allow ?? [];
  const leftOut = LEAVE_OUT.filter((kind) => !allowed.includes(kind));
  for (const file of files) file.skip ??= leftOutByName(file, leftOut);
  const full = options.full ?? false;
  const hasTextOf = ({ fingerprint }: Owned, { path, blob, encoding = "", skip }: SourceFile) =>
    !full && !skip && fits(fingerprint, blob, recipeKey(path, recipe), () => [encoding, ...allowed]);
  const comparison = compare(name, files, holdings.documents, hasTextOf);

  const wanted = comparison.pairs.filter(needsReading).map(({ file }) => file);
  const outcomes = await draftFiles(
    { run, recipe, spool, adopting: holdings.documents.some(({ digest }) => digest) },
    wanted.map((file) =>
      state?.skips[skipKey(file)] ? { ...file, skip: state.skips[skipKey(file)] } : file,
    ),
  );
  const skipped = wanted.flatMap((file): [string, Skip][] => {
    const outcome = outcomes.get(file.path);
    return !file.skip && outcome && "skip" in outcome ? [[skipKey(file), outcome.skip]] : [];
  });
  const lasting = skipped.filter(([, { reason }]) => reason !== "lfs");
  const paired = comparison.pairs.reduce((sum, pair) => sum + pair.documents.length, 0);

  return {
    plan: makePlan({ ...comparison, source: name, outcomes, taken: holdings.taken, full, focus }),
    recipe,
    holdings,
    documents: paired + comparison.orphans.length + (focus?.unchanged ?? 0),
    noMatch,
    respelt,
    skips: { ...(focus && state?.skips), ...Object.fromEntries(lasting) },
    unsure: lasting.length < skipped.length,
  };
}
