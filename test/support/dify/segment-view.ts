import { createHash } from "node:crypto";
import { tokenCount, wordCount } from "./indexing.ts";
import { length } from "./python.ts";
import { isEnabled, OWNER } from "./workspace.ts";

const hash = (text) => createHash("sha256").update(text).digest("hex");

/** An id that stays the same without being stored. */
const derivedId = (...parts) =>
  hash(parts.join()).replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, "$1-$2-$3-$4-$5");

export const wordsOf = (text) => [...new Set(text.match(/[\p{L}\p{N}]{2,}/gu))];

export function segmentCore(document, segment) {
  const isIndexed = segment.status !== "indexing";
  const isEconomy = document.dataset.indexing_technique !== "high_quality";
  return {
    id: segment.id,
    position: segment.position,
    document_id: document.id,
    content: segment.content,
    sign_content: segment.content,
    answer: segment.answer ?? null,
    word_count: wordCount(segment),
    tokens: tokenCount(document.dataset, segment),
    keywords: isEconomy ? wordsOf(segment.content).slice(0, 10) : null,
    index_node_id: derivedId(segment.id),
    index_node_hash: hash(segment.content),
    hit_count: 0,
    enabled: isIndexed && isEnabled(document),
    disabled_at: document.disabled_at,
    disabled_by: isEnabled(document) ? null : OWNER.id,
    status: segment.status,
    created_by: OWNER.id,
    created_at: document.created_at,
    indexing_at: document.upload && document.created_at,
    completed_at: isIndexed ? document.created_at : null,
    error: null,
    stopped_at: null,
  };
}

export const childViews = (document, segment) =>
  (segment.children ?? []).map((content, place) => ({
    id: derivedId(segment.id, place),
    segment_id: segment.id,
    content,
    position: place + 1,
    word_count: length(content),
    type: "automatic",
    created_at: document.created_at,
    updated_at: document.created_at,
  }));

export const segmentView = (workspace, document, segment) => ({
  ...segmentCore(document, segment),
  updated_at: document.created_at,
  updated_by: null,
  child_chunks: childViews(document, segment),
  attachments: [],
  ...(workspace.quirks.hasSummaries && { summary: null }),
});
