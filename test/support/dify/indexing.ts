// Dify's worker. It runs just before every read, so no test waits on a clock.
import { randomUUID } from "node:crypto";
import { chunksOf } from "./chunks.ts";
import { IndexingFailure } from "./errors.ts";
import { extract } from "./extract.ts";
import { length } from "./python.ts";
import { displayStatus, now } from "./workspace.ts";

const OUTCOMES = ["available", "error", "stuck", "chunkless"];
const PROVIDER_ERROR = "[models] Error: the embedding provider failed";

export const wordCount = ({ content, answer = "" }) => length(content) + length(answer);

export const tokenCount = (dataset, chunk) =>
  dataset.indexing_technique === "high_quality" ? Math.ceil(wordCount(chunk) / 4) : 0;

const sum = (items, measure) => items.reduce((total, item) => total + measure(item), 0);

/** A document as tests see it. `text` is what was sent; `chunks` are those that were indexed. */
export function snapshot(document) {
  const indexed = document.segments.filter((segment) => segment.status === "completed");
  return {
    id: document.id,
    name: document.name,
    text: (document.upload?.content ?? document.item.content ?? "").toString(),
    chunks: indexed.map((segment) => segment.answer ?? segment.content),
    status: displayStatus(document),
    metadata: { ...document.metadata },
  };
}

export function enqueue(workspace, document) {
  // An earlier error, and the counts, stay until the document is indexed again.
  Object.assign(document, { indexing_status: "waiting", completed_at: null });
  workspace.queue.add(document);
}

function cut(workspace, { dataset, upload, item, doc_form, rule }) {
  if (upload) return chunksOf(extract(upload), doc_form, rule, workspace.quirks);
  return chunksOf([item.content ?? ""], doc_form, dataset.pipeline.rule, workspace.quirks);
}

function index(workspace, document, outcome) {
  // The old chunks go first, so a failure leaves the document with none that can be found.
  document.segments = [];
  const chunks = outcome === "chunkless" ? [] : cut(workspace, document);
  const failure = outcome === "error" ? PROVIDER_ERROR : outcome.error;
  document.segments = chunks.map((chunk, place) => ({
    ...chunk,
    id: randomUUID(),
    position: place + 1,
    status: failure ? "indexing" : "completed",
  }));
  document.word_count = sum(chunks, wordCount);
  if (failure) throw new IndexingFailure(failure);
  if (document.upload) document.tokens = sum(chunks, (chunk) => tokenCount(document.dataset, chunk));
  Object.assign(document, { indexing_status: "completed", error: null, completed_at: now() });
}

export function workThroughQueue(workspace) {
  for (const document of workspace.queue) {
    const outcome = workspace.decideOutcome?.(snapshot(document)) ?? "available";
    if (!OUTCOMES.includes(outcome) && !outcome.error)
      throw new Error(`Unknown indexing outcome: ${outcome}`);
    if (outcome === "stuck") continue;
    workspace.queue.delete(document);
    try {
      index(workspace, document, outcome);
    } catch (error) {
      if (!(error instanceof IndexingFailure)) throw error;
      Object.assign(document, { indexing_status: "error", error: error.message });
    }
  }
}
