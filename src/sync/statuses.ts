import { inParallel } from "../common/parallel.ts";
import { type Document, documentPages, getDocument, PAGE_SIZE, type Place } from "../dify/documents.ts";
import type { Owned } from "./owned.ts";

/**
 * Brings these documents' statuses up to date, by whichever takes fewer requests: asking for each,
 * or reading the list of all `total` documents as far as needed.
 */
export async function refreshStatuses(place: Place, documents: Owned[], total: number): Promise<void> {
  const left = new Map(documents.map((document) => [document.id, document]));
  const record = (id: string, { status, error }: Pick<Document, "status" | "error">) => {
    Object.assign(left.get(id) ?? {}, { status, error });
    left.delete(id);
  };
  if (left.size > 2 + total / PAGE_SIZE) {
    for await (const page of documentPages(place)) {
      for (const document of page.documents) record(document.id, document);
      if (left.size === 0) break;
    }
  }
  await inParallel([...left.keys()], place.dify.concurrency, async (id) => {
    record(id, (await getDocument(place, id)) ?? { status: "failed", error: "it was deleted meanwhile" });
  });
}
