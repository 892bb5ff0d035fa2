import { AUTOMATIC } from "./process-rules.ts";
import { displayStatus, isEnabled, OWNER } from "./workspace.ts";

export const sourceType = (document) => (document.upload ? "upload_file" : "website_crawl");

export const hasMetadata = (document) => Object.keys(document.metadata).length > 0;

/** Built-in fields are listed beside any others, even though they are switched off. */
function metadataList(document) {
  if (!hasMetadata(document)) return null;
  const bound = [...document.boundFields].flatMap((id) => document.dataset.fields.get(id) ?? []);
  const builtIn = (name, type, value) => ({ id: "built-in", name, type, value });
  return [
    ...bound.map((field) => ({ ...field, value: document.metadata[field.name] ?? null })),
    builtIn("document_name", "string", document.name),
    builtIn("uploader", "string", OWNER.name),
    builtIn("upload_date", "time", `${document.created_at}.0`),
    builtIn("last_update_date", "time", `${document.completed_at ?? document.created_at}.0`),
    builtIn("source", "string", document.upload ? "file_upload" : "website"),
  ];
}

const sourceDetails = ({ upload, item }) => (upload ? { upload_file: upload.details } : item);

function common(workspace, document) {
  return {
    id: document.id,
    position: document.position,
    data_source_type: sourceType(document),
    dataset_process_rule_id: document.rule?.id ?? null,
    name: document.name,
    created_from: document.created_from,
    created_by: OWNER.id,
    created_at: document.created_at,
    tokens: document.tokens,
    indexing_status: document.indexing_status,
    error: document.error,
    enabled: isEnabled(document),
    disabled_at: document.disabled_at,
    disabled_by: isEnabled(document) ? null : OWNER.id,
    archived: document.archived,
    display_status: displayStatus(document),
    hit_count: 0,
    doc_form: document.doc_form,
    ...(workspace.quirks.hasSummaries && { summary_index_status: null, need_summary: false }),
  };
}

/** A document in a listing, or in the answer to a write. */
export function documentView(workspace, document) {
  return {
    ...common(workspace, document),
    data_source_info: document.upload ? { upload_file_id: document.upload.details.id } : document.item,
    data_source_detail_dict: sourceDetails(document),
    word_count: document.word_count,
    doc_metadata: metadataList(document) ?? workspace.quirks.noMetadata,
  };
}

/** A document asked for by id. It has `segment_count`, which a listing lacks, but no `word_count`. */
export function documentDetails(workspace, document) {
  const { mode, rules } = document.dataset.latestRule ?? AUTOMATIC;
  const count = document.segments.length;
  return {
    ...common(workspace, document),
    data_source_info: sourceDetails(document),
    dataset_process_rule: { mode, rules },
    document_process_rule: document.rule ?? {},
    completed_at: document.completed_at,
    updated_at: document.completed_at ?? document.created_at,
    indexing_latency: document.completed_at && 0,
    doc_type: null,
    doc_metadata: metadataList(document),
    segment_count: count,
    average_segment_length: count && Math.floor(document.word_count / count),
    doc_language: document.doc_language,
  };
}
