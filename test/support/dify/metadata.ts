import { randomUUID } from "node:crypto";
import { invalid, notFound } from "./errors.ts";
import { payload } from "./payloads.ts";
import { length } from "./python.ts";

const BUILT_IN = ["document_name", "uploader", "upload_date", "last_update_date", "source"];

export const fieldNamed = (dataset, name) =>
  [...dataset.fields.values()].find((field) => field.name === name);

const boundTo = (dataset, id) => dataset.documents.all().filter((document) => document.boundFields.has(id));

function checkName(dataset, name) {
  if (length(name) > 255) throw invalid("Metadata name cannot exceed 255 characters.");
  if (fieldNamed(dataset, name)) throw invalid("Metadata name already exists.");
  if (BUILT_IN.includes(name)) throw invalid("Metadata name already exists in Built-in fields.");
}

export function createField({ workspace, dataset, request }) {
  const { name, type } = payload(workspace, "MetadataArgs", request.body);
  checkName(dataset, name);
  const field = { id: randomUUID(), name, type };
  dataset.fields.set(field.id, field);
  return { status: 201, body: field };
}

export function listFields({ dataset }) {
  const fields = [...dataset.fields.values()].map((field) => ({
    ...field,
    count: boundTo(dataset, field.id).length,
  }));
  return { body: { doc_metadata: fields, built_in_field_enabled: false } };
}

export function renameField({ workspace, dataset, params: [id], request }) {
  const { name } = payload(workspace, "MetadataUpdatePayload", request.body);
  const field = dataset.fields.get(id);
  if (!field) throw notFound("Metadata not found.");
  checkName(dataset, name);
  for (const { metadata } of boundTo(dataset, id)) {
    metadata[name] = metadata[field.name];
    delete metadata[field.name];
  }
  field.name = name;
  return { body: field };
}

export function deleteField({ workspace, dataset, params: [id] }) {
  const field = dataset.fields.get(id);
  if (field) for (const { metadata } of boundTo(dataset, id)) delete metadata[field.name];
  dataset.fields.delete(id);
  return workspace.quirks.deleted;
}

/** Not atomic: what precedes an unknown document stays set. Field ids are never checked. */
export function setValues({ workspace, dataset, request }) {
  const { operation_data } = payload(workspace, "MetadataOperationData", request.body);
  for (const { document_id, metadata_list, partial_update } of operation_data) {
    const document = dataset.documents.get(document_id);
    if (!document && workspace.quirks.skipsUnknownDocuments) continue;
    if (!document) throw invalid("Document not found.");
    if (!partial_update) Object.assign(document, { metadata: {}, boundFields: new Set() });
    for (const { id, name, value = null } of metadata_list) {
      document.metadata[name] = value;
      document.boundFields.add(id);
    }
  }
  return { body: { result: "success" } };
}
