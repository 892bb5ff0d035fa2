import * as z from "zod";
import { DifyGitError } from "../common/errors.ts";
import { isRefusal } from "./failures.ts";
import type { DifyHttp } from "./http.ts";

/** How a knowledge base cuts its documents. Its first document decides that for all. */
export const FORMS = ["general", "parent-child", "qa"] as const;
export type Form = (typeof FORMS)[number];

export const DOC_FORM: Record<Form, string> = {
  general: "text_model",
  "parent-child": "hierarchical_model",
  qa: "qa_model",
};

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const LONGEST_NAME = 40;

const Dataset = z
  .object({
    id: z.string().regex(UUID),
    name: z.string(),
    description: z.string().nullish(),
    provider: z.string().nullish(),
    indexing_technique: z.string().nullish(),
    doc_form: z.string().nullish(),
    runtime_mode: z.string().nullish(),
    embedding_available: z.boolean().nullish(),
    retrieval_model_dict: z.object({ search_method: z.string().nullish() }).nullish(),
    doc_metadata: z.array(z.object({ id: z.string(), name: z.string() })).nullish(),
    document_count: z.number(),
    total_available_documents: z.number().nullish(),
    word_count: z.number().nullish(),
  })
  .transform((raw) => ({
    id: raw.id,
    name: raw.name,
    description: raw.description ?? "",
    technique: raw.indexing_technique ?? undefined,
    form: FORMS.find((form) => DOC_FORM[form] === raw.doc_form),
    hasPipeline: raw.runtime_mode === "rag_pipeline",
    isExternal: raw.provider === "external",
    lostItsModel: raw.embedding_available === false,
    searchMethod: raw.retrieval_model_dict?.search_method ?? undefined,
    fields: raw.doc_metadata ?? [],
    totals: {
      documents: raw.document_count,
      available: raw.total_available_documents ?? 0,
      words: raw.word_count ?? 0,
    },
  }));
export type Dataset = z.infer<typeof Dataset>;

const DatasetPage = z.object({ data: z.array(Dataset), has_more: z.boolean() });

const Models = z.object({
  data: z.array(
    z.object({ provider: z.string(), models: z.array(z.object({ model: z.string(), status: z.string() })) }),
  ),
});

export function checkDatasetName(name: string): void {
  if (name !== "" && [...name].length <= LONGEST_NAME) return;
  throw new DifyGitError(
    "InvalidSetting",
    `Invalid knowledge base name: "${name.slice(0, 200)}". Dify allows 1 to ${LONGEST_NAME} characters.`,
  );
}

/** A name that nothing has gives nothing. An id that nothing has is an error. */
export async function findDataset(dify: DifyHttp, nameOrId: string): Promise<Dataset | undefined> {
  if (UUID.test(nameOrId)) return getDataset(dify, nameOrId.toLowerCase());
  // Some versions put the keyword into a LIKE pattern as it is, where a backslash escapes.
  const [keyword = ""] = nameOrId.split("\\");
  for (let page = 1; ; page++) {
    const query = { keyword, page, limit: 100, include_all: "true" };
    const { data, has_more } = await dify.send(DatasetPage, { path: "/datasets", query });
    const found = data.find(({ name }) => name === nameOrId);
    if (found || !has_more) return found;
  }
}

export function getDataset(dify: DifyHttp, id: string): Promise<Dataset> {
  return dify.send(Dataset, { path: `/datasets/${id}` });
}

export type Indexing = Awaited<ReturnType<typeof chooseIndexing>>;

/** High quality where the workspace has an embedding model. Economy finds things by keyword search alone. */
export async function chooseIndexing(dify: DifyHttp) {
  const { data } = await dify.send(Models, { path: "/workspaces/current/models/model-types/text-embedding" });
  const [embedding] = data.flatMap(({ provider, models }) =>
    models
      .filter(({ status }) => status === "active")
      .map(({ model }) => ({ embedding_model: model, embedding_model_provider: provider })),
  );
  return {
    indexing_technique: embedding ? "high_quality" : "economy",
    ...embedding,
    retrieval_model: {
      search_method: embedding ? "semantic_search" : "keyword_search",
      reranking_enable: false,
      top_k: 4,
      score_threshold_enabled: false,
    },
  };
}

export async function createDataset(dify: DifyHttp, name: string, indexing: Indexing): Promise<Dataset> {
  const json = { name, permission: "all_team_members", ...indexing };
  return dify.send(Dataset, { method: "POST", path: "/datasets", json }).catch(async (error) => {
    // Another run was sooner, or our own first try arrived after all.
    const existing = isRefusal(error, 409) && (await findDataset(dify, name));
    return existing || Promise.reject(error);
  });
}

/** For an empty knowledge base that was made in Dify's pages, which leaves this undecided. */
export function setIndexing(dify: DifyHttp, { id, name, description }: Dataset, indexing: Indexing) {
  const json = { name, description, ...indexing };
  return dify.send(Dataset, { method: "PATCH", path: `/datasets/${id}`, json });
}
