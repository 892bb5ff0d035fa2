// The state of one Dify workspace, as plain data.
import { randomUUID } from "node:crypto";
import { DocumentTable } from "./document-table.ts";
import { VERSIONS } from "./versions.ts";

/** Every API key acts as the workspace's owner. */
export const OWNER = { id: "0a0a0a0a-0000-4000-8000-000000000001", name: "admin" };

export const now = () => Math.floor(Date.now() / 1000);

export function newWorkspace({ version, embeddingModel, ruleClock }) {
  if (!VERSIONS[version]) throw new Error(`The stand-in does not know Dify ${version}.`);
  return {
    version,
    quirks: VERSIONS[version],
    hasEmbeddingModel: embeddingModel,
    ruleClock,
    datasets: new Map(),
    queue: new Set(),
    decideOutcome: undefined,
    batches: 0,
  };
}

export function newBatch(workspace) {
  const time = new Date().toISOString().replace(/\D/g, "").slice(0, 14);
  return time + (100_000 + (workspace.batches++ % 900_000));
}

export function insertDataset(workspace, settings) {
  const dataset = {
    id: randomUUID(),
    description: "",
    permission: "only_me",
    data_source_type: null,
    indexing_technique: null,
    embedding_model: null,
    embedding_model_provider: null,
    retrieval_model: null,
    doc_form: null,
    enable_api: true,
    created_by: OWNER.id,
    created_at: now(),
    pipeline: null,
    latestRule: null,
    latestRuleSecond: undefined,
    fields: new Map(),
    documents: new DocumentTable(),
    ...settings,
  };
  workspace.datasets.set(dataset.id, dataset);
  return dataset;
}

export const datasetNamed = (workspace, name) =>
  [...workspace.datasets.values()].find((dataset) => dataset.name === name);

/** Unless a pipeline fixes it, a knowledge base has the form of its documents, and none while empty. */
export const formOf = (dataset) => dataset.doc_form ?? dataset.documents.newest()?.doc_form ?? null;

/** A document's content is either an `upload` or a pipeline's `item`. */
export function insertDocument(dataset, settings) {
  const document = {
    id: randomUUID(),
    dataset,
    position: (dataset.documents.newest()?.position ?? 0) + 1,
    upload: null,
    item: null,
    rule: null,
    doc_language: "English",
    created_at: now(),
    completed_at: null,
    disabled_at: null,
    archived: false,
    indexing_status: "waiting",
    error: null,
    tokens: null,
    word_count: null,
    segments: [],
    // Values are stored by name, but listed only for the fields that are bound to the document by id.
    metadata: {},
    boundFields: new Set(),
    ...settings,
  };
  dataset.documents.add(document);
  return document;
}

export const isEnabled = (document) => document.disabled_at === null;

export function displayStatus(document) {
  if (document.indexing_status === "waiting") return "queuing";
  if (document.indexing_status === "error") return "error";
  if (document.archived) return "archived";
  return isEnabled(document) ? "available" : "disabled";
}
