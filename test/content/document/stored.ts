import { chunksOf } from "../../support/dify/chunks.ts";
import { AUTOMATIC } from "../../support/dify/process-rules.ts";
import { VERSIONS } from "../../support/dify/versions.ts";

const sizes = ({ separator, maxLength, overlap = 0 }) => ({
  separator,
  max_tokens: maxLength,
  chunk_overlap: overlap,
});

/** The chunks that Dify makes of a rendered file, by the stand-in's account. */
export function stored({ text, cut, childCut }, version = "1.15.0") {
  const rules = { pre_processing_rules: [], segmentation: sizes(cut) };
  if (!childCut) return chunksOf([text], "text_model", { mode: "custom", rules }, VERSIONS[version]);
  const nested = { ...rules, parent_mode: "paragraph", subchunk_segmentation: sizes(childCut) };
  return chunksOf([text], "hierarchical_model", { mode: "hierarchical", rules: nested }, VERSIONS[version]);
}

/** The chunks that Dify's automatic rule makes of a text. */
/** @public The retrieval benchmark loads this. */
export const storedAutomatically = (text) => chunksOf([text], "text_model", AUTOMATIC, VERSIONS["1.15.0"]);
