import { randomUUID } from "node:crypto";
import { invalid } from "./errors.ts";

export const AUTOMATIC = {
  mode: "automatic",
  rules: {
    pre_processing_rules: [
      { id: "remove_extra_spaces", enabled: true },
      { id: "remove_urls_emails", enabled: false },
    ],
    segmentation: { delimiter: "\n", max_tokens: 500, chunk_overlap: 50 },
  },
};

/** What a knowledge base of this form is cut by when a test does not say. */
export function usualRule(form) {
  const rules = { pre_processing_rules: [], segmentation: { separator: "\n\n", max_tokens: 1024 } };
  if (form !== "hierarchical_model") return { mode: "custom", rules };
  return {
    mode: "hierarchical",
    rules: { ...rules, subchunk_segmentation: { separator: "\n", max_tokens: 512 } },
  };
}

/** Sizes are not checked here: a wrong one is accepted, and fails the indexing. */
export function checkRule({ mode, rules }) {
  if (mode === "automatic") return;
  if (!rules) throw invalid("Process rule rules is required");
  if (!rules.pre_processing_rules) throw invalid("Process rule pre_processing_rules is required");
  if (!rules.segmentation) throw invalid("Process rule segmentation is required");
  if (rules.segmentation.separator === "") throw invalid("Process rule segmentation separator is required");
  const isWhole = mode === "hierarchical" && rules.parent_mode === "full-doc";
  if (!isWhole && !rules.segmentation.max_tokens) {
    throw invalid("Process rule segmentation max_tokens is required");
  }
}

function withDefaults(segmentation) {
  if (!segmentation) return null;
  const { separator, max_tokens, chunk_overlap } = segmentation;
  return { separator: separator ?? "\n", max_tokens, chunk_overlap: chunk_overlap ?? 0 };
}

export function completeRule({ mode, rules }) {
  if (mode === "automatic") return AUTOMATIC;
  return {
    mode,
    rules: {
      pre_processing_rules: rules.pre_processing_rules,
      segmentation: withDefaults(rules.segmentation),
      parent_mode: rules.parent_mode ?? (mode === "hierarchical" ? "paragraph" : null),
      subchunk_segmentation: withDefaults(rules.subchunk_segmentation),
    },
  };
}

/** The newest rule is the default for later documents. Of those saved in one second, the first counts. */
export function saveRule(workspace, dataset, rule) {
  const saved = { id: randomUUID(), dataset_id: dataset.id, ...completeRule(rule) };
  const second = workspace.ruleClock?.();
  if (second === undefined || second !== dataset.latestRuleSecond) {
    Object.assign(dataset, { latestRule: saved, latestRuleSecond: second });
  }
  return saved;
}
