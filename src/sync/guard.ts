import { DifyGitError } from "../common/errors.ts";
import { count, someOf } from "../common/words.ts";
import type { Plan } from "./plan.ts";

/** Fewer deletions than this pass whatever their share. */
const FEW = 10;

/** Reads `--max-delete`, and returns how many of so many documents it allows. */
export function parseMaxDelete(typed: number | string): (documents: number) => number {
  const [, amount, percent] = /^(\d+(?:\.\d+)?) ?(%)?$/.exec(String(typed).normalize("NFKC").trim()) ?? [];
  if (amount === undefined || (percent && Number(amount) > 100)) {
    throw new DifyGitError(
      "InvalidSetting",
      `Invalid delete limit: ${typed}. Give a count such as 50, or a share such as 80%.`,
    );
  }
  return (documents) => (percent ? (documents * Number(amount)) / 100 : Number(amount));
}

interface Circumstances {
  /** How many documents the source has. */
  documents: number;
  /** Set where no file was selected. */
  noMatch?: string;
  maxDelete?: number | string;
}

/** Refuses a plan that looks more like a mistyped setting than like a commit. */
export function guardDeletions(
  { deletions, duplicates }: Plan,
  { documents, noMatch, maxDelete }: Circumstances,
) {
  const total = documents - duplicates.length;
  const usual = noMatch ? -1 : Math.max(total / 2, FEW - 1);
  if (deletions.length <= (maxDelete === undefined ? usual : parseMaxDelete(maxDelete)(total))) return;
  const paths = deletions.map(({ path }) => path);
  const problems = [
    noMatch && `Nothing is selected: ${noMatch}`,
    paths.length > 0 &&
      `Refusing to delete ${paths.length} of ${count(total, "document")}: ${someOf(paths, 5)}.`,
    `Nothing was changed. Correct the selection, or pass --max-delete ${paths.length} if this is meant.`,
  ];
  throw new DifyGitError("DeletesRefused", problems.filter(Boolean).join(" "));
}
