// A model of Dify's Knowledge API behind a real HTTP server. `test/dify/recordings.test.ts` holds it to
// what real servers answered.
import { addDataset, addDocument, importItems, setMetadata } from "./console.ts";
import { datasetView } from "./dataset-view.ts";
import { changeStatus, deleteDocument } from "./document-status.ts";
import { snapshot, workThroughQueue } from "./indexing.ts";
import { API_KEY, answer } from "./routes.ts";
import { startServer } from "./server.ts";
import { datasetNamed, newWorkspace } from "./workspace.ts";

/** `ruleClock` gives the second in which a process rule is saved. Without it, no two rules share one. */
export async function startDify({
  version = "1.15.0",
  embeddingModel = false,
  latencyMs = 0,
  ruleClock = undefined,
} = {}) {
  let workspace = newWorkspace({ version, embeddingModel, ruleClock });
  const { url, traffic, close } = await startServer({
    latencyMs,
    act: (request) => answer(workspace, request),
  });

  function lookUp(nameOrId) {
    workThroughQueue(workspace);
    return workspace.datasets.get(nameOrId) ?? datasetNamed(workspace, nameOrId);
  }

  function open(nameOrId) {
    const dataset = lookUp(nameOrId);
    if (!dataset) throw new Error(`The stand-in has no knowledge base ${nameOrId}.`);
    return dataset;
  }

  return {
    /** Without `/v1`. */
    url,
    apiKey: API_KEY,
    version,
    close,

    /** Forgets knowledge bases, requests, and what was given to `intercept` and `indexing`. */
    reset() {
      workspace = newWorkspace({ version, embeddingModel, ruleClock });
      traffic.requests.length = 0;
      Object.assign(traffic, { maxInFlight: 0, interceptor: undefined });
    },

    /** Every request, intercepted or not, as `{method, path, query, body, headers}`. Paths start with `/v1`. */
    requests: traffic.requests,

    get maxInFlight() {
      return traffic.maxInFlight;
    },

    /**
     * `decide(request)` returns, or promises: nothing, to serve it; `{status, headers, body}`, to answer
     * without acting; "drop", to hang up without acting; "lose-answer", to act and then hang up.
     */
    intercept(decide) {
      traffic.interceptor = decide;
    },

    /**
     * A document stays queued until the next read. Then `decide(document)` returns "available", "error",
     * `{error: message}`, "chunkless", or "stuck" to be asked again at the read after that.
     * What was sent before this call is decided by the previous function.
     */
    indexing(decide) {
      workThroughQueue(workspace);
      workspace.decideOutcome = decide;
    },

    /** Takes the API's own field names, and `process_rule` and `pipeline` (true, or see `newPipeline`). */
    addDataset: (settings) => addDataset(workspace, settings),

    /** The knowledge base as the API lists it, or undefined. */
    dataset(nameOrId) {
      const dataset = lookUp(nameOrId);
      return dataset && datasetView(workspace, dataset);
    },

    /** Oldest first, as `{id, name, text, chunks, status, metadata}`. */
    documents: (nameOrId) => open(nameOrId).documents.all().map(snapshot),

    /** Uploads `{name, text, metadata?, process_rule?}` by hand. */
    addDocument: (nameOrId, document) => addDocument(workspace, open(nameOrId), document),

    /** Imports `{title, content, source_url, description}` items through the knowledge base's pipeline. */
    importItems: (nameOrId, items) => importItems(workspace, open(nameOrId), items),

    /** Adds `{name: value}` to a document's metadata, making the fields that are missing. */
    setMetadata: (nameOrId, id, values) => setMetadata(workspace, open(nameOrId), id, values),

    /** `action` is "enable", "disable", "archive" or "un_archive". */
    changeStatus(nameOrId, id, action) {
      const request = { body: { document_ids: [id] } };
      changeStatus({ workspace, dataset: open(nameOrId), params: [action], request });
    },

    deleteDocument(nameOrId, id) {
      deleteDocument({ workspace, dataset: open(nameOrId), params: [id] });
    },
  };
}
