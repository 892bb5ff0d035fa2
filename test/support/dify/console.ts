// What a person does in Dify's web pages, for tests to set the scene with.
import { datasetView } from "./dataset-view.ts";
import { save } from "./document-writes.ts";
import { enqueue, snapshot, workThroughQueue } from "./indexing.ts";
import { createField, fieldNamed, setValues } from "./metadata.ts";
import { EMBEDDING } from "./models.ts";
import { insertItems, newPipeline } from "./pipeline.ts";
import { saveRule, usualRule } from "./process-rules.ts";
import { uploadText } from "./uploads.ts";
import { datasetNamed, formOf, insertDataset } from "./workspace.ts";

function usualRetrieval(technique, isPipeline) {
  const search_method = technique === "high_quality" ? "semantic_search" : "keyword_search";
  const settings = { search_method, reranking_enable: false, top_k: 3, score_threshold_enabled: false };
  if (!isPipeline) return settings;
  return { ...settings, reranking_enable: true, reranking_mode: "reranking_model", score_threshold: 0.5 };
}

export function addDataset(workspace, { pipeline, process_rule, ...settings }) {
  if (datasetNamed(workspace, settings.name)) throw new Error(`The knowledge base ${settings.name} exists.`);
  const doc_form = settings.doc_form ?? (pipeline ? "text_model" : null);
  const usualTechnique = (doc_form ?? "text_model") === "text_model" ? "economy" : "high_quality";
  const { indexing_technique = usualTechnique } = settings;
  const embeds = indexing_technique === "high_quality";
  // Nobody could have made it without a model. Naming another model stands for one that was removed since.
  if (embeds && !settings.embedding_model) workspace.hasEmbeddingModel = true;
  const dataset = insertDataset(workspace, {
    permission: "all_team_members",
    retrieval_model: indexing_technique && usualRetrieval(indexing_technique, pipeline),
    ...(embeds && EMBEDDING),
    ...settings,
    indexing_technique,
    doc_form,
    pipeline: pipeline ? newPipeline(doc_form, pipeline === true ? {} : pipeline) : null,
  });
  if (process_rule) saveRule(workspace, dataset, process_rule);
  return datasetView(workspace, dataset);
}

export function setMetadata(workspace, dataset, document_id, values) {
  const metadata_list = Object.entries(values).map(([name, value]) => {
    const body = { name, type: typeof value === "number" ? "number" : "string" };
    const field = fieldNamed(dataset, name) ?? createField({ workspace, dataset, request: { body } }).body;
    return { id: field.id, name, value };
  });
  const operation_data = [{ document_id, metadata_list, partial_update: true }];
  setValues({ workspace, dataset, request: { body: { operation_data } } });
}

export function addDocument(workspace, dataset, { name, text, metadata = {}, process_rule = undefined }) {
  const doc_form = formOf(dataset) ?? "text_model";
  const config = {
    indexing_technique: dataset.indexing_technique ?? "economy",
    doc_form,
    process_rule: process_rule ?? (dataset.latestRule ? undefined : usualRule(doc_form)),
  };
  const { id } = save(workspace, dataset, config, uploadText(name, text)).body.document;
  const document = Object.assign(dataset.documents.get(id), { created_from: "web" });
  setMetadata(workspace, dataset, id, metadata);
  workThroughQueue(workspace);
  return snapshot(document);
}

export function importItems(workspace, dataset, items) {
  if (!dataset.pipeline) throw new Error(`${dataset.name} has no pipeline; add it with \`pipeline: true\`.`);
  const chosen = items.map((item) => ({ ...item, credential_id: dataset.pipeline.credentialId }));
  const documents = insertItems(workspace, dataset, chosen);
  for (const document of documents) enqueue(workspace, document);
  workThroughQueue(workspace);
  return documents.map(snapshot);
}
