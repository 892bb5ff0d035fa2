// Which chunks can be found is modelled. How they rank is not: any shared word is a hit.
import { retrievalOf } from "./dataset-view.ts";
import { hasMetadata, sourceType } from "./document-view.ts";
import { invalid } from "./errors.ts";
import { NO_DEFAULT_MODEL, requireModel } from "./models.ts";
import { payload } from "./payloads.ts";
import { childViews, segmentCore, wordsOf } from "./segment-view.ts";
import { formOf, isEnabled } from "./workspace.ts";

/** Economy builds only a keyword index, and none for parent-child. High quality builds all but that. */
function hasIndex(dataset, method) {
  if (dataset.indexing_technique === "high_quality") return method !== "keyword_search";
  return method === "keyword_search" && formOf(dataset) !== "hierarchical_model";
}

function scorer(query, method) {
  const fold = (text) => (method === "keyword_search" ? text : text.toLowerCase());
  const wanted = wordsOf(fold(query));
  return (text) => {
    const words = new Set(wordsOf(fold(text)));
    return wanted.filter((word) => words.has(word)).length / (wanted.length || 1);
  };
}

function record({ quirks }, { document, segment, score }, scoreOf, method) {
  const tidy = quirks.hasTidyHits;
  const children = childViews(document, segment)
    .map(({ id, content, position }) => ({ id, content, position, score: scoreOf(content) }))
    .filter((child) => child.score > 0);
  const noScore = tidy ? 0 : null;
  return {
    segment: {
      ...segmentCore(document, segment),
      sign_content: tidy ? null : segment.content,
      document: {
        id: document.id,
        data_source_type: sourceType(document),
        name: document.name,
        doc_type: null,
        doc_metadata: hasMetadata(document) ? document.metadata : null,
      },
    },
    child_chunks: tidy || segment.children ? children : null,
    score: method === "keyword_search" ? noScore : score,
    tsne_position: null,
    files: tidy ? [] : null,
    ...(quirks.hasSummaries && { summary: null }),
  };
}

export function retrieve({ workspace, dataset, request }) {
  const { query, retrieval_model } = payload(workspace, "HitTestingPayload", request.body);
  const { search_method: method, top_k } = retrieval_model ?? retrievalOf(dataset);
  requireModel(workspace, dataset);
  if (method !== "keyword_search" && !workspace.hasEmbeddingModel && !workspace.quirks.hasTidyHits) {
    throw invalid(NO_DEFAULT_MODEL);
  }
  const scoreOf = scorer(query, method);
  const records = (hasIndex(dataset, method) ? dataset.documents.all() : [])
    .filter((document) => isEnabled(document) && !document.archived)
    .flatMap((document) =>
      document.segments.map((segment) => ({ document, segment, score: scoreOf(segment.content) })),
    )
    .filter(({ segment, score }) => segment.status === "completed" && score > 0)
    .sort((one, other) => other.score - one.score)
    .slice(0, top_k)
    .map((hit) => record(workspace, hit, scoreOf, method));
  return { body: { query: { content: query }, records } };
}
