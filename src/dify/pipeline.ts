import * as z from "zod";
import { DifyGitError, isKind, messageOf } from "../common/errors.ts";
import { documentPages, type Item, type Place } from "./documents.ts";
import { isRefusal } from "./failures.ts";
import { BACKOFF_MS } from "./http.ts";

const Nodes = z.array(z.object({ node_id: z.string(), plugin_id: z.string(), datasource_type: z.string() }));
const Started = z.object({ documents: z.array(z.object({ id: z.string() })) });

export interface Pipeline {
  /** The datasource node that takes our items. */
  node: string;
  inputs: Record<string, unknown>;
}

/** The node to start at, or the reason why the pipeline cannot be run. */
export async function findStartNode({ dify, id }: Place): Promise<{ node: string } | { obstacle: string }> {
  const call = { path: `/datasets/${id}/pipeline/datasource-plugins`, query: { is_published: "true" } };
  try {
    const crawlers = (await dify.send(Nodes, call)).filter(
      (node) => node.datasource_type === "website_crawl",
    );
    const best = crawlers.find(({ plugin_id }) => plugin_id.endsWith("/git_datasource")) ?? crawlers[0];
    return best ? { node: best.node_id } : { obstacle: "it has no website datasource" };
  } catch (error) {
    if (isKind(error, "DifyNotFound")) return { obstacle: "this version of Dify has no API for that" };
    if (isRefusal(error, 400, /not found/)) return { obstacle: "it is not published" };
    throw error;
  }
}

/**
 * Makes a document of each item, and returns their ids in order.
 * Every run makes new documents, so after a fault this looks for what arrived before it tries again.
 */
export async function runPipeline(
  place: Place,
  pipeline: Pipeline,
  items: Item[],
  isKnown: (documentId: string) => boolean,
): Promise<string[]> {
  const ids = new Map<string, string>();
  const backoff = [...BACKOFF_MS];
  for (let left = items; left.length > 0; left = items.filter((item) => !ids.has(item.source_url))) {
    try {
      const { documents } = await start(place, pipeline, left);
      for (const [index, item] of left.entries()) ids.set(item.source_url, documents[index]?.id ?? "");
    } catch (error) {
      const input = /(\w+) is required in input form/.exec(messageOf(error))?.[1];
      if (input) throw inputMissing(input);
      const wait = isKind(error, "NetworkError") && backoff.shift();
      if (!wait) throw error;
      await place.dify.pause(wait);
      for await (const { documents } of documentPages(place)) {
        for (const { id, item } of documents) if (item && !isKnown(id)) ids.set(item.source_url, id);
        if (documents.some(({ id }) => isKnown(id))) break;
      }
    }
  }
  return items.map((item) => ids.get(item.source_url) ?? "");
}

/** Dify's pages fill in a field's default. Its API does not, and does not tell which fields there are. */
function inputMissing(name: string): DifyGitError {
  return new DifyGitError(
    "InvalidSetting",
    `The pipeline needs the input "${name}". Give each of its required fields with --pipeline-input ${name}=VALUE, or in pipeline_inputs.`,
  );
}

function start({ dify, id }: Place, { node, inputs }: Pipeline, items: Item[]) {
  const json = {
    inputs,
    datasource_type: "website_crawl",
    datasource_info_list: items,
    start_node_id: node,
    is_published: true,
    response_mode: "blocking",
  };
  const oneEach = Started.refine(({ documents }) => documents.length === items.length);
  return dify.send(oneEach, { method: "POST", path: `/datasets/${id}/pipeline/run`, json, once: true });
}
