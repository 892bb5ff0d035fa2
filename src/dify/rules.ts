import * as z from "zod";

const Segmentation = z.object({
  separator: z.string().min(1),
  max_tokens: z.number(),
  chunk_overlap: z.number().nullish(),
});

/** Where Dify cuts a document: into chunks, or into parents and those into children. */
export const Rule = z.object({
  segmentation: Segmentation,
  parent_mode: z.string().nullish(),
  subchunk_segmentation: Segmentation.nullish(),
});
export type Rule = z.infer<typeof Rule>;

/** Dify's cleaning flattens the indentation of code and drops addresses. */
const NO_CLEANING = [
  { id: "remove_urls_emails", enabled: false },
  { id: "remove_extra_spaces", enabled: false },
];

export function processRule({ segmentation, parent_mode, subchunk_segmentation }: Rule) {
  const rules = { pre_processing_rules: NO_CLEANING, segmentation };
  return subchunk_segmentation
    ? {
        mode: "hierarchical",
        rules: { ...rules, parent_mode: parent_mode ?? "paragraph", subchunk_segmentation },
      }
    : { mode: "custom", rules };
}

export const Cleaning = z.array(z.object({ id: z.string(), enabled: z.boolean() }));

/** Dify's pages and manual list the two the other way round, so this order is a signature. */
export function isOurCleaning(cleaning: z.infer<typeof Cleaning> | undefined): boolean {
  return JSON.stringify(cleaning) === JSON.stringify(NO_CLEANING);
}
