import { DifyGitError } from "../common/errors.ts";
import type { Cut, Cuts } from "../content/document/render.ts";
import {
  DEFAULT_CHUNK_SIZE,
  isUpload,
  MAX_CHUNK_SIZE,
  MIN_CHUNK_SIZE,
  type Shape,
  shapeKey,
} from "../content/document/shape.ts";
import type { Dataset, Form } from "../dify/datasets.ts";
import { getDocument } from "../dify/documents.ts";
import { findStartNode, type Pipeline } from "../dify/pipeline.ts";
import type { Rule } from "../dify/rules.ts";
import type { Holdings } from "./owned.ts";
import type { Run } from "./run.ts";

/** How files become documents in one knowledge base. */
export interface Recipe {
  form: Form;
  shape: Shape;
  /** Where texts go through the user's pipeline. */
  pipeline?: Pipeline;
  /** The parent-child rule that the knowledge base's owner chose. */
  ownersRule?: Rule;
  rules: Map<string, Rule>;
}

export async function chooseRecipe(
  run: Run,
  dataset: Dataset | undefined,
  holdings: Holdings,
): Promise<Recipe> {
  const { source, dify } = run;
  const form = dataset?.form ?? source.form ?? "general";
  if (form !== (source.form ?? form)) {
    throw new DifyGitError(
      "InvalidSetting",
      `The knowledge base has the form ${form}, which Dify cannot change. Drop the form setting, or name a new one.`,
    );
  }
  const model =
    dataset && form === "parent-child" && holdings.model
      ? await getDocument({ dify, id: dataset.id }, holdings.model)
      : undefined;
  const ownersRule = model?.rule?.subchunk_segmentation && !model.hasOurRule ? model.rule : undefined;
  const ownersSize = ownersRule?.subchunk_segmentation?.max_tokens ?? DEFAULT_CHUNK_SIZE;
  const shape: Shape = {
    // One parent for a whole document leaves no place for sections.
    chunking: source.chunking ?? (ownersRule?.parent_mode === "full-doc" ? "dify" : "structure"),
    chunkSize: source.chunkSize ?? Math.min(Math.max(ownersSize, MIN_CHUNK_SIZE), MAX_CHUNK_SIZE),
    parentChild: form === "parent-child",
    images: source.images ?? "link",
  };
  return {
    form,
    shape,
    ownersRule,
    rules: new Map(),
    pipeline: dataset?.hasPipeline ? await findPipeline(run, dataset) : undefined,
  };
}

async function findPipeline({ dify, source, log }: Run, { id }: Dataset): Promise<Pipeline | undefined> {
  const found = await findStartNode({ dify, id });
  if ("node" in found) return { node: found.node, inputs: source.pipelineInputs ?? {} };
  log(
    "warn",
    `Cannot run the knowledge base's pipeline: ${found.obstacle}. Files go by the text routes instead.`,
  );
}

/** A pipeline's website datasource takes only text. */
export const isPiped = (path: string, { pipeline }: Recipe) => pipeline !== undefined && !isUpload(path);

/** The settings that shape a file's document, for its fingerprint. */
export function recipeKey(path: string, recipe: Recipe): string {
  if (!isPiped(path, recipe)) return shapeKey(path, recipe.shape);
  return `pipeline-${shapeKey(path, { ...recipe.shape, chunking: "structure", chunkSize: 0, parentChild: false })}`;
}

export function ruleFor(path: string, { cut, childCut }: Cuts, { shape, ownersRule, rules }: Recipe): Rule {
  if (ownersRule && (shape.chunking === "dify" || isUpload(path))) return ownersRule;
  const rule = { segmentation: segmentation(cut), subchunk_segmentation: childCut && segmentation(childCut) };
  // Every draft holds on to its rule, and there are only a few different ones.
  const key = JSON.stringify(rule);
  if (!rules.has(key)) rules.set(key, rule);
  return rules.get(key) ?? rule;
}

function segmentation({ separator, maxLength, overlap = 0 }: Cut) {
  return { separator, max_tokens: maxLength, chunk_overlap: overlap };
}
