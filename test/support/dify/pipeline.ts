import { randomUUID } from "node:crypto";
import { MAX_STORED_NAME } from "./document-writes.ts";
import { invalid, Refusal } from "./errors.ts";
import { enqueue } from "./indexing.ts";
import { payload } from "./payloads.ts";
import { completeRule, usualRule } from "./process-rules.ts";
import { length } from "./python.ts";
import { insertDocument, newBatch } from "./workspace.ts";

const variable = (name, required) => ({
  belong_to_node_id: "git",
  type: "text-input",
  label: name,
  description: "",
  variable: name,
  max_length: 256,
  default_value: null,
  placeholder: "",
  unit: "",
  tooltips: "",
  allowed_file_types: [],
  allowed_file_extensions: [],
  allowed_file_upload_methods: [],
  required,
  options: [],
});

const GIT_NODE = {
  node_id: "git",
  plugin_id: "dify-community/git_datasource",
  provider_name: "git_datasource",
  datasource_type: "website_crawl",
  title: "Git Repository",
  user_input_variables: ["repo_url", "branch", "subdir", "extensions"].map((name) =>
    variable(name, name === "repo_url"),
  ),
};

/**
 * @param nodes datasource nodes, each given by how it differs from this plugin's
 * @param requiredInputs variables of later nodes that a run must supply
 * @param crawl the datasource: takes a run's inputs and returns its batches of items
 * @param rule stands for the pipeline's chunker
 */
export function newPipeline(
  form,
  { published = true, nodes = [{}], requiredInputs = [], crawl = () => [[]], rule = usualRule(form) },
) {
  const credentials = [{ id: randomUUID(), name: "public", type: "api-key", is_default: true }];
  return {
    id: randomUUID(),
    published,
    nodes: nodes.map((node) => ({ ...GIT_NODE, credentials, ...node })),
    credentialId: credentials[0].id,
    requiredInputs,
    crawl,
    rule: completeRule(rule),
  };
}

function pipelineOf(dataset) {
  if (!dataset.pipeline) throw invalid("Pipeline not found");
  return dataset.pipeline;
}

/** Always new documents: nothing is matched by name or address. */
export function insertItems(workspace, dataset, items) {
  const shared = { batch: newBatch(workspace), created_from: "rag-pipeline", doc_form: dataset.doc_form };
  return items.map((item) => insertDocument(dataset, { ...shared, item, name: item.title ?? "untitled" }));
}

export function listDatasources({ dataset }) {
  const { published, nodes } = pipelineOf(dataset);
  if (!published) throw invalid("Pipeline or workflow not found");
  return { body: nodes };
}

/** Only the last batch's items reach the caller; the others are merely counted. */
export function runDatasource({ workspace, dataset, request }) {
  const { inputs } = payload(workspace, "DatasourceNodeRunPayload", request.body);
  const batches = pipelineOf(dataset).crawl(inputs);
  const total = batches.flat().length;
  const events = batches.map((data, index) => {
    const completed = batches.slice(0, index + 1).flat().length;
    if (index < batches.length - 1) return { event: "datasource_processing", total, completed };
    return { event: "datasource_completed", data, total, completed, time_consuming: 0 };
  });
  const lines = events.map(
    (event) => `data: ${JSON.stringify(event).replace(/("time_consuming":0)}$/, "$1.0}")}\n\n`,
  );
  return { headers: { "content-type": "text/event-stream; charset=utf-8" }, body: lines.join("") };
}

export function runPipeline({ workspace, dataset, request }) {
  const body = payload(workspace, "PipelineRunApiEntity", request.body);
  const pipeline = pipelineOf(dataset);
  const items = body.datasource_info_list;
  const failure = (message) => new Refusal(500, "pipeline_run_error", message);
  // A draft run is a preview, and stores nothing.
  if (!body.is_published) return { body: { data: { status: "succeeded", outputs: {} } } };
  if (!pipeline.published) throw failure("Workflow not published");
  if (items.some((item) => length(item.title ?? "") > MAX_STORED_NAME)) {
    throw failure("value too long for type character varying(255)");
  }
  const documents = insertItems(workspace, dataset, items);
  // Inputs are checked only once the documents are stored, which then stay queued for ever.
  const missing = pipeline.requiredInputs.find((name) => (body.inputs[name] ?? null) === null);
  if (missing) throw failure(`${missing} is required in input form`);
  if (pipeline.nodes.some((node) => node.node_id === body.start_node_id)) {
    for (const document of documents) enqueue(workspace, document);
  }
  return {
    body: {
      batch: documents[0]?.batch ?? newBatch(workspace),
      dataset: { id: dataset.id, name: dataset.name, description: "", chunk_structure: dataset.doc_form },
      documents: documents.map(({ id, position, item, name, indexing_status, error }) => ({
        id,
        position,
        data_source_type: "website_crawl",
        data_source_info: item,
        name,
        indexing_status,
        error,
        enabled: true,
      })),
    },
  };
}
