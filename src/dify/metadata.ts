import * as z from "zod";
import { inBatches, inParallel } from "../common/parallel.ts";
import type { Place, Value } from "./documents.ts";
import { isRefusal } from "./failures.ts";
import { BACKOFF_MS } from "./http.ts";

export const METADATA_BATCH = 50;

const Field = z.object({ id: z.string(), name: z.string() });
type Field = z.infer<typeof Field>;
const Fields = z.object({ doc_metadata: z.array(Field) });

/** The fields of these names. Missing ones are made, one at a time as Dify demands. */
export async function ensureFields(place: Place, names: readonly string[], known: Field[]): Promise<Field[]> {
  const fields: Field[] = [];
  for (const name of names) {
    fields.push(known.find((field) => field.name === name) ?? (await createField(place, name)));
  }
  return fields;
}

async function createField({ dify, id }: Place, name: string): Promise<Field> {
  const path = `/datasets/${id}/metadata`;
  return dify.send(Field, { method: "POST", path, json: { type: "string", name } }).catch(async (error) => {
    // Another run was sooner, or our own first try arrived after all.
    const fields = isRefusal(error, 400) ? (await dify.send(Fields, { path })).doc_metadata : [];
    return fields.find((field) => field.name === name) ?? Promise.reject(error);
  });
}

export interface Change {
  documentId: string;
  values: Value[];
}

/** Sets these values and leaves a document's others as they are. Documents that are gone are passed over. */
export function setMetadata(place: Place, changes: Iterable<Change>): Promise<void> {
  return inParallel(inBatches(changes, METADATA_BATCH), place.dify.concurrency, (batch) => set(place, batch));
}

async function set(place: Place, changes: Change[], backoff = [...BACKOFF_MS]): Promise<void> {
  const operation_data = changes.map(({ documentId, values }) => ({
    document_id: documentId,
    metadata_list: values,
    partial_update: true,
  }));
  const path = `/datasets/${place.id}/documents/metadata`;
  try {
    await place.dify.send(z.unknown(), { method: "POST", path, json: { operation_data } });
  } catch (error) {
    const wait = isRefusal(error, 400, /operation is running/) && backoff.shift();
    if (wait) return place.dify.pause(wait).then(() => set(place, changes, backoff));
    // Dify stops at the first unknown document, without saying which it was.
    if (!isRefusal(error, 400, /Document not found/)) throw error;
    if (changes.length === 1) return;
    await set(place, changes.slice(0, changes.length >> 1));
    await set(place, changes.slice(changes.length >> 1));
  }
}
