import { datasetView } from "./dataset-view.ts";
import { invalid, Refusal } from "./errors.ts";
import { chooseModel } from "./models.ts";
import { like, pageOf } from "./paging.ts";
import { payload } from "./payloads.ts";
import { datasetNamed, insertDataset, OWNER } from "./workspace.ts";

const SETTINGS = ["name", "description", "permission", "indexing_technique", "retrieval_model"];

const settingsIn = (body) =>
  Object.fromEntries(SETTINGS.map((key) => [key, body[key]]).filter(([, value]) => (value ?? null) !== null));

export function createDataset({ workspace, request }) {
  const body = payload(workspace, "DatasetCreatePayload", request.body);
  if (datasetNamed(workspace, body.name)) {
    const message = "The dataset name already exists. Please modify your dataset name.";
    throw new Refusal(409, "dataset_name_duplicate", message);
  }
  const dataset = insertDataset(workspace, { ...settingsIn(body), ...chooseModel(workspace, body) });
  return { body: { ...datasetView(workspace, dataset), embedding_available: null } };
}

export function listDatasets({ workspace, request: { query } }) {
  const keyword = like(query.keyword ?? "", {
    escaped: workspace.quirks.escapesDatasetKeyword,
    ignoreCase: true,
  });
  // A colleague's private knowledge base is hidden, though its name is taken and its id works.
  const isShown = ({ permission, created_by }) =>
    query.include_all === "true" ||
    permission === "all_team_members" ||
    (permission === "only_me" && created_by === OWNER.id);
  const found = [...workspace.datasets.values()].filter((each) => isShown(each) && keyword.test(each.name));
  return { body: pageOf(found, query, (dataset) => datasetView(workspace, dataset)) };
}

export function getDataset({ workspace, dataset }) {
  const body = datasetView(workspace, dataset);
  // This route alone claims keyword search, whatever is stored and used.
  if (dataset.indexing_technique !== "high_quality")
    body.retrieval_model_dict.search_method = "keyword_search";
  return { body };
}

export function patchDataset({ workspace, dataset, request }) {
  const body = payload(workspace, "DatasetUpdatePayload", request.body);
  if ((datasetNamed(workspace, body.name) ?? dataset) !== dataset)
    throw invalid("Dataset name already exists");
  Object.assign(dataset, settingsIn(body), body.indexing_technique && chooseModel(workspace, body));
  return { body: { ...datasetView(workspace, dataset), embedding_available: null, partial_member_list: [] } };
}

export function deleteDataset({ workspace, dataset }) {
  for (const document of dataset.documents.all()) workspace.queue.delete(document);
  workspace.datasets.delete(dataset.id);
  return workspace.quirks.deleted;
}
