import { DifyGitError } from "../common/errors.ts";
import { tidy } from "../common/words.ts";
import {
  chooseIndexing,
  createDataset,
  type Dataset,
  type Form,
  findDataset,
  setIndexing,
} from "../dify/datasets.ts";
import type { Run } from "./run.ts";
import type { Source } from "./settings.ts";

/** A name copied from a web page may have no-break spaces, and would get a second knowledge base. */
const datasetName = ({ dataset }: Source) => tidy(dataset).replaceAll("\u00a0", " ");

/** The source's knowledge base, if it exists. */
export async function findKnowledgeBase({ dify, source, log }: Run): Promise<Dataset | undefined> {
  const dataset = await findDataset(dify, datasetName(source));
  if (dataset?.isExternal) {
    throw unusable(dataset.name, "it is an external one, which holds no documents. Name another");
  }
  if (dataset?.lostItsModel) {
    throw unusable(dataset.name, "its embedding model is not available. Restore that in Dify's settings");
  }
  if (dataset?.technique === "economy" && (dataset.searchMethod ?? "keyword_search") !== "keyword_search") {
    log(
      "warn",
      `"${dataset.name}" may find nothing: economy indexing needs keyword search. Save its settings in Dify.`,
    );
  }
  return dataset;
}

/** Creates the knowledge base, or finishes one that was made empty, so that it can be searched. */
export async function prepareKnowledgeBase(
  run: Run,
  found: Dataset | undefined,
  form: Form,
): Promise<Dataset> {
  if (found?.technique) return found;
  const name = found?.name ?? datasetName(run.source);
  const indexing = await chooseIndexing(run.dify);
  const technique = indexing.embedding_model ? `the model ${indexing.embedding_model}` : "keywords";
  if (form !== "general" && !indexing.embedding_model) {
    throw unusable(name, `the form ${form} needs an embedding model. Add one in Dify's settings`);
  }
  const dataset = await (found
    ? setIndexing(run.dify, found, indexing)
    : createDataset(run.dify, name, indexing));
  run.log(
    "info",
    `${found ? "Set up" : "Created"} the knowledge base "${name}", which searches by ${technique}.`,
  );
  return dataset;
}

function unusable(name: string, why: string): DifyGitError {
  return new DifyGitError("DatasetUnusable", `Cannot use the knowledge base "${name}": ${why}.`);
}
