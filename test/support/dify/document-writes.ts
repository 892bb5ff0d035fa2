// The four routes that send content. All of them end in `save`.
import { documentView } from "./document-view.ts";
import { crash, invalid, notFound, Refusal } from "./errors.ts";
import { enqueue } from "./indexing.ts";
import { chooseModel, requireModel } from "./models.ts";
import { payload } from "./payloads.ts";
import { AUTOMATIC, checkRule, saveRule } from "./process-rules.ts";
import { length } from "./python.ts";
import { uploadFile, uploadText } from "./uploads.ts";
import { displayStatus, formOf, insertDocument, isEnabled, newBatch } from "./workspace.ts";

export const MAX_STORED_NAME = 255;

/** The first document decides the technique of a knowledge base that was made without one. */
function adoptTechnique(workspace, dataset, config) {
  if (dataset.indexing_technique) return;
  const refuse = (message) => new Refusal(400, "provider_not_initialize", message);
  Object.assign(dataset, chooseModel(workspace, config, refuse));
  dataset.indexing_technique = config.indexing_technique;
  if (config.indexing_technique === "high_quality")
    dataset.retrieval_model ??= config.retrieval_model ?? null;
}

function create(workspace, dataset, config, upload) {
  const { name } = upload.details;
  const rule = config.process_rule
    ? saveRule(workspace, dataset, config.process_rule)
    : (dataset.latestRule ?? saveRule(workspace, dataset, AUTOMATIC));
  const settings = {
    name,
    upload,
    rule,
    batch: newBatch(workspace),
    created_from: "api",
    doc_form: config.doc_form,
    doc_language: config.doc_language ?? "English",
  };
  // Its status does not matter: a queued, failed or archived namesake is overwritten too.
  const namesake = dataset.documents.named(name).findLast((each) => each.upload && isEnabled(each));
  if (!namesake) return insertDocument(dataset, settings);
  dataset.documents.change(namesake, settings);
  return namesake;
}

function update(workspace, dataset, config, upload) {
  requireModel(workspace, dataset);
  const document = dataset.documents.get(config.original_document_id);
  if (!document) throw notFound("Document not found");
  if (displayStatus(document) !== "available") throw invalid("Document is not available");
  // Unlike a new document's, this name is neither cut short nor compared with the others.
  const name = config.name || (upload?.details.name ?? document.name);
  if (length(name) > MAX_STORED_NAME) throw crash();
  dataset.documents.change(document, { name, created_from: "web", doc_form: config.doc_form });
  if (upload) Object.assign(document, { upload, item: null });
  if (config.process_rule) document.rule = saveRule(workspace, dataset, config.process_rule);
  for (const segment of document.segments) segment.status = "re_segment";
  return document;
}

export function save(workspace, dataset, body, upload) {
  const config = { ...body, doc_form: body.doc_form ?? "text_model" };
  const source = upload && {
    data_source: { info_list: { file_info_list: { file_ids: [upload.details.id] } } },
  };
  payload(workspace, "KnowledgeConfig", { ...config, ...source });
  if (!upload && !config.process_rule) throw invalid("Data source or Process rule is required");
  if (config.process_rule) checkRule(config.process_rule);
  if ((formOf(dataset) ?? config.doc_form) !== config.doc_form) {
    throw invalid("doc_form is different from the dataset doc_form.");
  }
  adoptTechnique(workspace, dataset, config);
  const document = (config.original_document_id ? update : create)(workspace, dataset, config, upload);
  if (upload) dataset.data_source_type ??= "upload_file";
  enqueue(workspace, document);
  return { body: { document: documentView(workspace, document), batch: document.batch } };
}

export function createByText({ workspace, dataset, request }) {
  const body = payload(workspace, "DocumentTextCreatePayload", request.body);
  if (!dataset.indexing_technique && !body.indexing_technique) {
    throw workspace.quirks.crashesWithoutTechnique ? crash() : invalid("indexing_technique is required.");
  }
  return save(workspace, dataset, body, uploadText(body.name, body.text));
}

const updating = (dataset, id) => ({
  indexing_technique: dataset.indexing_technique,
  original_document_id: id,
});

export function updateByText({ workspace, dataset, params: [id], request }) {
  const body = payload(workspace, "DocumentTextUpdate", request.body);
  const upload = body.text ? uploadText(body.name, body.text) : undefined;
  return save(workspace, dataset, { ...body, ...updating(dataset, id) }, upload);
}

function fileSettings(workspace, dataset, request) {
  const followsPipeline = workspace.quirks.fileFormFollowsDataset && dataset.pipeline;
  return { ...(followsPipeline && { doc_form: dataset.doc_form }), ...request.body?.data };
}

export function createByFile({ workspace, dataset, request }) {
  const body = fileSettings(workspace, dataset, request);
  body.indexing_technique ||= dataset.indexing_technique;
  if (!body.indexing_technique) throw invalid("indexing_technique is required.");
  if (!request.body?.file) throw new Refusal(400, "no_file_uploaded", "Please upload your file.");
  const upload = uploadFile(workspace, request.body.file, { explains: false });
  if (!body.process_rule && !dataset.latestRule) throw invalid("process_rule is required.");
  return save(workspace, dataset, body, upload);
}

export function updateByFile({ workspace, dataset, params: [id], request }) {
  const upload = request.body?.file && uploadFile(workspace, request.body.file, { explains: true });
  return save(
    workspace,
    dataset,
    { ...fileSettings(workspace, dataset, request), ...updating(dataset, id) },
    upload,
  );
}
