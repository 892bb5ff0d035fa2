// The metadata that marks a document as a source's. A stored format: see docs/formats.md.
import type { Dataset } from "../dify/datasets.ts";
import type { Document, Place } from "../dify/documents.ts";
import { ensureFields, setMetadata } from "../dify/metadata.ts";
import type { Run } from "./run.ts";

const FIELDS = ["git_source", "git_repo", "git_path", "git_commit", "git_url", "git_fingerprint"] as const;
type Labels = Partial<Record<(typeof FIELDS)[number], string>>;

export interface Label {
  id: string;
  path: string;
  /** Left as they are unless given. */
  fingerprint?: string;
  commit?: string;
}

export function isLabel(field: string): boolean {
  return FIELDS.some((name) => name === field);
}

export function labelsOf({ metadata }: Document): Labels {
  return Object.fromEntries(metadata.map(({ name, value }) => [name, String(value)]));
}

/** Makes the fields that the knowledge base lacks, and returns the way to label documents. */
export async function openLabels({ name, origin }: Run, place: Place, dataset: Dataset) {
  const fields = await ensureFields(place, FIELDS, dataset.fields);
  function* changes(documents: Label[]) {
    for (const { id, path, fingerprint, commit } of documents) {
      const labels: Record<string, string | undefined> = {
        git_source: name,
        git_repo: origin.repo,
        git_path: path,
        git_commit: commit,
        git_url: origin.pageOf(path),
        git_fingerprint: fingerprint,
      } satisfies Labels;
      const values = fields.map((field) => ({ ...field, value: labels[field.name] }));
      yield { documentId: id, values: values.filter(({ value }) => value !== undefined) };
    }
  }
  return (documents: Label[]) => setMetadata(place, changes(documents));
}
