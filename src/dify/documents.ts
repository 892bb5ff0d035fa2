import * as z from "zod";
import { DifyGitError } from "../common/errors.ts";
import { isRefusal } from "./failures.ts";
import type { DifyHttp } from "./http.ts";
import { Cleaning, isOurCleaning, Rule } from "./rules.ts";

/** A knowledge base's id, and the Dify that holds it. */
export interface Place {
  dify: DifyHttp;
  id: string;
}

export type Status = "available" | "pending" | "failed" | "disabled" | "archived";

export const PAGE_SIZE = 100;
const LISTING_TRIES = 4;

/** What a pipeline made a document from. */
const Item = z.object({
  title: z.string(),
  content: z.string(),
  source_url: z.string(),
  description: z.string(),
});
export type Item = z.infer<typeof Item>;

const Value = z.object({
  id: z.string(),
  name: z.string(),
  value: z.union([z.string(), z.number()]).nullish(),
});
export type Value = z.infer<typeof Value>;

const Listed = z.object({
  id: z.string().regex(/^[\w-]+$/),
  name: z.string(),
  display_status: z.string().nullish(),
  error: z.string().nullish(),
  word_count: z.number().nullish(),
  created_from: z.string().nullish(),
  data_source_type: z.string().nullish(),
  data_source_info: z.unknown(),
  doc_metadata: z.array(Value).nullish(),
});

const Detailed = Listed.extend({
  segment_count: z.number(),
  document_process_rule: z.object({ rules: z.record(z.string(), z.unknown()).nullish() }).nullish(),
});

const Page = z.object({ data: z.array(Listed), total: z.number() });

export interface Document {
  id: string;
  name: string;
  status: Status;
  /** Why it failed. */
  error?: string;
  /** Without Dify's built-in fields. */
  metadata: Value[];
  madeThroughApi: boolean;
  /** Creating a document under its name makes a twin of a pipeline's document, and overwrites any other. */
  piped: boolean;
  item?: Item;
}

function toDocument(raw: z.infer<typeof Listed>, hasChunks: boolean): Document {
  const piped = (raw.data_source_type ?? "upload_file") !== "upload_file";
  return {
    id: raw.id,
    name: raw.name,
    ...statusOf(raw, hasChunks),
    metadata: (raw.doc_metadata ?? []).filter(({ id, value }) => id !== "built-in" && (value ?? "") !== ""),
    madeThroughApi: raw.created_from === "api",
    piped,
    item: piped ? Item.safeParse(raw.data_source_info).data : undefined,
  };
}

function statusOf(
  { display_status: shown, error }: z.infer<typeof Listed>,
  hasChunks: boolean,
): Pick<Document, "status" | "error"> {
  // An old error stays while a document is queued again, so it counts only with this status.
  if (shown === "error") return { status: "failed", error: error?.slice(0, 300) || "no reason given" };
  if (shown === "available" && !hasChunks) return { status: "failed", error: "no chunks came of it" };
  return {
    status: shown === "available" || shown === "disabled" || shown === "archived" ? shown : "pending",
  };
}

/** Newest first. A document comes twice if another is added meanwhile. */
export async function* documentPages({ dify, id }: Place) {
  for (let page = 1; ; page++) {
    const query = { page, limit: PAGE_SIZE };
    const { data, total } = await dify.send(Page, { path: `/datasets/${id}/documents`, query });
    yield { documents: data.map((raw) => toDocument(raw, raw.word_count !== 0)), total };
    if (data.length < PAGE_SIZE || page * PAGE_SIZE >= total) return;
  }
}

/** Every document, newest first, as far as `keep` wants it. Never a part of them. */
export async function listDocuments<T>(
  place: Place,
  keep: (document: Document) => T,
  onProgress: (done: number, total: number) => void,
): Promise<T[]> {
  for (let tries = 0; tries < LISTING_TRIES; tries++) {
    const kept = new Map<string, T>();
    let expected: number | undefined;
    for await (const { documents, total } of documentPages(place)) {
      for (const document of documents) kept.set(document.id, keep(document));
      expected ??= total;
      onProgress(kept.size, Math.max(total, kept.size));
    }
    // A deletion moves later documents onto a page that was read already.
    if (kept.size >= (expected ?? 0)) return [...kept.values()];
  }
  throw new DifyGitError(
    "NetworkError",
    "Network error: Dify's list of documents was incomplete each time it was read. Run again later.",
  );
}

/** Nothing if the document is gone. */
export async function getDocument({ dify, id }: Place, documentId: string) {
  const raw = await dify
    .send(Detailed, { path: `/datasets/${id}/documents/${documentId}` })
    .catch(unlessGone);
  const rules = raw?.document_process_rule?.rules;
  return (
    raw && {
      ...toDocument(raw, raw.segment_count > 0),
      rule: Rule.safeParse(rules).data,
      hasOurRule: isOurCleaning(Cleaning.safeParse(rules?.pre_processing_rules).data),
    }
  );
}

export async function deleteDocument({ dify, id }: Place, documentId: string): Promise<void> {
  const path = `/datasets/${id}/documents/${documentId}`;
  await dify.send(z.unknown(), { method: "DELETE", path }).catch(unlessGone);
}

function unlessGone(error: unknown): undefined {
  if (!isRefusal(error, 404)) throw error;
}
