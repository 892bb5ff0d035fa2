import { invalid } from "./errors.ts";

export const EMBEDDING = {
  embedding_model: "test-embedding",
  embedding_model_provider: "langgenius/openai_api_compatible/openai_api_compatible",
};

export const NO_DEFAULT_MODEL = "Default model not found for text-embedding";

const isInstalled = (workspace, settings) =>
  workspace.hasEmbeddingModel &&
  settings.embedding_model === EMBEDDING.embedding_model &&
  settings.embedding_model_provider === EMBEDDING.embedding_model_provider;

export const canEmbed = (workspace, dataset) =>
  dataset.indexing_technique !== "high_quality" || isInstalled(workspace, dataset);

export function requireModel(workspace, dataset) {
  if (canEmbed(workspace, dataset)) return;
  throw invalid(`Provider ${dataset.embedding_model_provider} does not exist.`);
}

/** The model settings of a knowledge base that takes on the technique in `body`. */
export function chooseModel(workspace, body, refuse = invalid) {
  if (body.embedding_model && body.embedding_model_provider) {
    requireModel(workspace, { ...body, indexing_technique: "high_quality" });
  }
  if (body.indexing_technique !== "high_quality") {
    return { embedding_model: null, embedding_model_provider: null };
  }
  if (!workspace.hasEmbeddingModel) throw refuse(NO_DEFAULT_MODEL);
  return EMBEDDING;
}

export function listModels({ workspace, params: [type] }) {
  if (type !== "text-embedding" || !workspace.hasEmbeddingModel) return { body: { data: [] } };
  const label = (text) => ({ en_US: text, zh_Hans: text });
  const model = {
    model: EMBEDDING.embedding_model,
    label: label(EMBEDDING.embedding_model),
    model_type: type,
    features: null,
    fetch_from: "customizable-model",
    model_properties: { context_size: 4096, max_chunks: 1 },
    deprecated: false,
    status: "active",
    load_balancing_enabled: false,
  };
  const provider = EMBEDDING.embedding_model_provider;
  return {
    body: { data: [{ provider, label: label("OpenAI-API-compatible"), status: "active", models: [model] }] },
  };
}
