import { documentDetails, documentView } from "./document-view.ts";
import { notFound } from "./errors.ts";
import { requireModel } from "./models.ts";
import { like, pageOf } from "./paging.ts";
import { segmentView } from "./segment-view.ts";
import { displayStatus } from "./workspace.ts";

const STATUSES = ["queuing", "indexing", "paused", "error", "available", "disabled", "archived"];
const ALIASES = { active: "available", enabled: "available" };

function find(dataset, id) {
  const document = dataset.documents.get(id);
  if (!document) throw notFound("Document not found.");
  return document;
}

export function listDocuments({ workspace, dataset, request: { query } }) {
  let documents = dataset.documents.all();
  const asked = query.status?.toLowerCase();
  const status = ALIASES[asked] ?? asked;
  // An unknown status filters nothing.
  if (STATUSES.includes(status)) documents = documents.filter((each) => displayStatus(each) === status);
  if (query.keyword) {
    const keyword = like(query.keyword);
    documents = documents.filter((each) => keyword.test(each.name));
  }
  return { body: pageOf(documents, query, (document) => documentView(workspace, document)) };
}

export function getDocument({ workspace, dataset, params: [id], request }) {
  const { doc_type, doc_metadata, ...rest } = documentDetails(workspace, find(dataset, id));
  if (request.query.metadata === "only") return { body: { id, doc_type, doc_metadata } };
  return { body: request.query.metadata === "without" ? rest : { ...rest, doc_type, doc_metadata } };
}

function progress(document) {
  const counted = document.segments.filter((segment) => segment.status !== "re_segment");
  return {
    id: document.id,
    indexing_status: document.indexing_status,
    processing_started_at: document.completed_at,
    parsing_completed_at: document.completed_at,
    cleaning_completed_at: document.completed_at,
    splitting_completed_at: document.completed_at,
    completed_at: document.completed_at,
    paused_at: null,
    error: document.error,
    stopped_at: null,
    completed_segments: counted.filter((segment) => segment.status === "completed").length,
    total_segments: counted.length,
  };
}

export function getIndexingStatus({ dataset, params: [batch] }) {
  const documents = dataset.documents.inBatch(batch);
  if (documents.length === 0) throw notFound("Documents not found.");
  return { body: { data: documents.map(progress) } };
}

export function listSegments({ workspace, dataset, params: [id], request: { query } }) {
  const document = find(dataset, id);
  requireModel(workspace, dataset);
  const keyword = like(query.keyword ?? "", { ignoreCase: true });
  const segments = document.segments.filter(
    ({ content, status }) => keyword.test(content) && status === (query.status ?? status),
  );
  const view = (segment) => segmentView(workspace, document, segment);
  return { body: { ...pageOf(segments, query, view, { newestFirst: false }), doc_form: document.doc_form } };
}
