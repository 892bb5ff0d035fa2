import { notFound, Refusal } from "./errors.ts";
import { requireModel } from "./models.ts";
import { now } from "./workspace.ts";

const ACTIONS = {
  enable: () => ({ disabled_at: null }),
  disable: () => ({ disabled_at: now() }),
  archive: () => ({ archived: true }),
  un_archive: () => ({ archived: false }),
};

export function changeStatus({ workspace, dataset, params: [action], request }) {
  requireModel(workspace, dataset);
  const refuse = (message) => new Refusal(400, "invalid_action", message);
  if (!Object.hasOwn(ACTIONS, action)) throw refuse(`Invalid action: ${action}.`);
  const documents = (request.body?.document_ids ?? []).flatMap((id) => dataset.documents.get(id) ?? []);
  const unfinished = documents.find((document) => document.indexing_status !== "completed");
  if (action === "disable" && unfinished) throw refuse(`Document: ${unfinished.name} is not completed.`);
  for (const document of documents) Object.assign(document, ACTIONS[action]());
  return { body: { result: "success" } };
}

export function deleteDocument({ workspace, dataset, params: [id] }) {
  const document = dataset.documents.get(id);
  if (!document) throw notFound("Document Not Exists.");
  if (document.archived) {
    throw new Refusal(403, "archived_document_immutable", "The archived document is not editable.");
  }
  dataset.documents.delete(document);
  workspace.queue.delete(document);
  return workspace.quirks.deleted;
}
