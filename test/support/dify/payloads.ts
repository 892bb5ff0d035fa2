// The shapes of request bodies, under the names that Dify's error messages give them.
import {
  boolean,
  dictionary,
  integer,
  listOf,
  model,
  oneOf,
  scalar,
  sized,
  string,
  validate,
} from "./validate.ts";

const technique = oneOf("high_quality", "economy");
const segmentation = model({ max_tokens: integer }, { separator: string, chunk_overlap: integer });
const rules = model(
  {},
  {
    pre_processing_rules: listOf(model({ id: string, enabled: boolean })),
    segmentation,
    parent_mode: oneOf("full-doc", "paragraph"),
    subchunk_segmentation: segmentation,
  },
);
const retrieval_model = model({
  search_method: oneOf("semantic_search", "full_text_search", "hybrid_search", "keyword_search"),
  reranking_enable: boolean,
  top_k: integer,
  score_threshold_enabled: boolean,
});
const documentSettings = {
  process_rule: model({ mode: oneOf("automatic", "custom", "hierarchical") }, { rules }),
  doc_form: oneOf("text_model", "hierarchical_model", "qa_model"),
  doc_language: string,
  retrieval_model,
};
const datasetSettings = {
  description: sized(0, 400),
  indexing_technique: technique,
  permission: oneOf("only_me", "all_team_members", "partial_members"),
  retrieval_model,
  embedding_model: string,
  embedding_model_provider: string,
};
const metadataOperation = model(
  { document_id: string, metadata_list: listOf(model({ id: string, name: string }, { value: scalar })) },
  { partial_update: boolean },
);
const pipelineRun = { inputs: dictionary, datasource_type: string, is_published: boolean };

const PAYLOADS = {
  DatasetCreatePayload: model({ name: sized(1, 40) }, datasetSettings),
  DatasetUpdatePayload: model({}, { name: sized(1, 40), ...datasetSettings }),
  DocumentTextCreatePayload: model({ name: string, text: string }, documentSettings),
  DocumentTextUpdate: model({}, { name: string, text: string, ...documentSettings }, (body) =>
    typeof body.text === "string" && typeof body.name !== "string"
      ? "name is required when text is provided"
      : undefined,
  ),
  KnowledgeConfig: model({ indexing_technique: technique }, { name: string, ...documentSettings }),
  MetadataArgs: model({ type: oneOf("string", "number", "time"), name: string }),
  MetadataUpdatePayload: model({ name: string }),
  MetadataOperationData: model({ operation_data: listOf(metadataOperation) }),
  HitTestingPayload: model({ query: sized(0, 250) }, { retrieval_model }),
  DatasourceNodeRunPayload: model(pipelineRun),
  PipelineRunApiEntity: model({
    ...pipelineRun,
    datasource_info_list: listOf(dictionary),
    start_node_id: string,
    response_mode: string,
  }),
};

export const payload = (workspace, name, body) => validate(workspace, name, PAYLOADS[name], body);
