import { canEmbed } from "./models.ts";
import { displayStatus, formOf, OWNER } from "./workspace.ts";

const DEFAULT_RETRIEVAL = {
  search_method: "semantic_search",
  reranking_enable: false,
  reranking_model: { reranking_provider_name: "", reranking_model_name: "" },
  top_k: 2,
  score_threshold_enabled: false,
};

const nulls = (...keys) => Object.fromEntries(keys.map((key) => [key, null]));

export function retrievalOf(dataset) {
  const settings = dataset.retrieval_model ?? DEFAULT_RETRIEVAL;
  return {
    ...nulls("reranking_mode", "weights", "score_threshold"),
    ...settings,
    reranking_model: settings.reranking_model ?? nulls("reranking_provider_name", "reranking_model_name"),
  };
}

function externalRetrieval(dataset) {
  if (!dataset.retrieval_model) return { top_k: 2, score_threshold: 0, score_threshold_enabled: null };
  const { top_k, score_threshold, score_threshold_enabled } = retrievalOf(dataset);
  return { top_k, score_threshold, score_threshold_enabled };
}

export function datasetView(workspace, dataset) {
  const { pipeline } = dataset;
  const documents = dataset.documents.all();
  return {
    id: dataset.id,
    name: dataset.name,
    description: dataset.description,
    provider: "vendor",
    permission: dataset.permission,
    data_source_type: dataset.data_source_type,
    indexing_technique: dataset.indexing_technique,
    app_count: 0,
    document_count: documents.length,
    word_count: documents.reduce((total, document) => total + (document.word_count ?? 0), 0),
    created_by: dataset.created_by,
    author_name: OWNER.name,
    created_at: dataset.created_at,
    updated_by: pipeline ? null : dataset.created_by,
    updated_at: dataset.created_at,
    embedding_model: dataset.embedding_model,
    embedding_model_provider: dataset.embedding_model_provider,
    embedding_available: canEmbed(workspace, dataset),
    retrieval_model_dict: retrievalOf(dataset),
    tags: [],
    doc_form: formOf(dataset),
    external_knowledge_info: nulls(
      "external_knowledge_id",
      "external_knowledge_api_id",
      "external_knowledge_api_name",
      "external_knowledge_api_endpoint",
    ),
    external_retrieval_model: externalRetrieval(dataset),
    doc_metadata: [...dataset.fields.values()],
    built_in_field_enabled: false,
    pipeline_id: pipeline?.id ?? null,
    runtime_mode: pipeline ? "rag_pipeline" : "general",
    chunk_structure: pipeline ? dataset.doc_form : null,
    icon_info: {
      ...nulls("icon_type", "icon", "icon_background", "icon_url"),
      ...(pipeline && { icon_type: "emoji", icon: "📙", icon_background: "#FFF4ED" }),
    },
    is_published: pipeline?.published ?? false,
    total_documents: documents.length,
    total_available_documents: documents.filter((document) => displayStatus(document) === "available").length,
    enable_api: dataset.enable_api,
    is_multimodal: false,
    ...(workspace.quirks.hasSummaries && {
      summary_index_setting: nulls("enable", "model_name", "model_provider_name", "summary_prompt"),
      maintainer: dataset.created_by,
    }),
  };
}
