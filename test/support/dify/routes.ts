import { createDataset, deleteDataset, getDataset, listDatasets, patchDataset } from "./datasets.ts";
import { getDocument, getIndexingStatus, listDocuments, listSegments } from "./document-reads.ts";
import { changeStatus, deleteDocument } from "./document-status.ts";
import { createByFile, createByText, updateByFile, updateByText } from "./document-writes.ts";
import { notFound, Refusal } from "./errors.ts";
import { workThroughQueue } from "./indexing.ts";
import { createField, deleteField, listFields, renameField, setValues } from "./metadata.ts";
import { listModels } from "./models.ts";
import { listDatasources, runDatasource, runPipeline } from "./pipeline.ts";
import { retrieve } from "./retrieval.ts";

export const API_KEY = "dataset-standInKey0123456789abcd";

const UUID = "[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}";

const NO_SUCH_PAGE = {
  status: 404,
  body: [
    "<!doctype html>",
    "<html lang=en>",
    "<title>404 Not Found</title>",
    "<h1>Not Found</h1>",
    "<p>The requested URL was not found on the server. If you entered the URL manually please check your spelling and try again.</p>\n",
  ].join("\n"),
};

function table(routes) {
  return Object.entries(routes).map(([path, methods]) => {
    const source = path
      .replace(":dataset", `(?<dataset>${UUID})`)
      .replace(":id", `(${UUID})`)
      .replace(":word", "([^/]+)");
    return { pattern: new RegExp(`^/v1${source}$`), methods };
  });
}

const ROUTES = table({
  "/workspaces/current/models/model-types/:word": { GET: listModels },
  "/datasets": { GET: listDatasets, POST: createDataset },
  "/datasets/:dataset": { GET: getDataset, PATCH: patchDataset, DELETE: deleteDataset },
  "/datasets/:dataset/document/create-by-text": { POST: createByText },
  "/datasets/:dataset/document/create-by-file": { POST: createByFile },
  "/datasets/:dataset/documents": { GET: listDocuments },
  "/datasets/:dataset/documents/metadata": { POST: setValues },
  "/datasets/:dataset/documents/status/:word": { PATCH: changeStatus },
  "/datasets/:dataset/documents/:word/indexing-status": { GET: getIndexingStatus },
  "/datasets/:dataset/documents/:id": { GET: getDocument, DELETE: deleteDocument },
  "/datasets/:dataset/documents/:id/update-by-text": { POST: updateByText },
  "/datasets/:dataset/documents/:id/update-by-file": { POST: updateByFile },
  "/datasets/:dataset/documents/:id/segments": { GET: listSegments },
  "/datasets/:dataset/metadata": { GET: listFields, POST: createField },
  "/datasets/:dataset/metadata/:id": { PATCH: renameField, DELETE: deleteField },
  "/datasets/:dataset/retrieve": { POST: retrieve },
});

const WITH_PIPELINES = ROUTES.concat(
  table({
    "/datasets/:dataset/pipeline/datasource-plugins": { GET: listDatasources },
    "/datasets/:dataset/pipeline/datasource/nodes/:word/run": { POST: runDatasource },
    "/datasets/:dataset/pipeline/run": { POST: runPipeline },
  }),
);

function authorize(header = "") {
  const refuse = (message) => new Refusal(401, "unauthorized", message);
  const [scheme, key] = header.split(/ +/);
  if (key === undefined) throw refuse("Authorization header must be provided and start with 'Bearer'");
  if (scheme.toLowerCase() !== "bearer") throw refuse("Authorization scheme must be 'Bearer'");
  if (key !== API_KEY) throw refuse("Access token is invalid");
}

function openDataset(workspace, id) {
  const dataset = workspace.datasets.get(id.toLowerCase());
  if (!dataset) throw notFound("Dataset not found.");
  if (!dataset.enable_api) throw new Refusal(403, "forbidden", "Dataset api access is not enabled.");
  return dataset;
}

function dispatch(workspace, request) {
  if (request.path === "/v1/") {
    return { body: { welcome: "Dify OpenAPI", api_version: "v1", server_version: workspace.version } };
  }
  const routes = workspace.quirks.hasPipelineRoutes ? WITH_PIPELINES : ROUTES;
  const route = routes.find(({ pattern }) => pattern.test(request.path));
  if (!route) return NO_SUCH_PAGE;
  const handler = route.methods[request.method];
  if (!handler)
    throw new Refusal(405, "method_not_allowed", "The method is not allowed for the requested URL.");
  authorize(request.headers.authorization);
  const match = route.pattern.exec(request.path);
  const dataset = match.groups && openDataset(workspace, match.groups.dataset);
  if (typeof request.body === "string") {
    throw new Refusal(
      400,
      "bad_request",
      "The browser (or proxy) sent a request that this server could not understand.",
    );
  }
  if (request.method === "GET" || handler === retrieve) workThroughQueue(workspace);
  return handler({ workspace, dataset, request, params: match.slice(dataset ? 2 : 1) });
}

/** Acts on a request, and returns `{status?, headers?, body}`. */
export function answer(workspace, request) {
  try {
    return dispatch(workspace, request);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { code, message, status } = error;
    return { status, body: { code, message, status } };
  }
}
