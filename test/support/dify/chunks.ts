import { clean } from "./clean.ts";
import { IndexingFailure } from "./errors.ts";
import { head, strip } from "./python.ts";
import { split } from "./split.ts";

const pieces = (parts, { mode, rules }, quirks) =>
  parts.flatMap((part) => split(clean(part, rules), mode, rules.segmentation, quirks));

const general = (parts, rule, quirks) =>
  pieces(parts, rule, quirks)
    .map((piece) => ({ content: strip(piece.replace(quirks.leadingSymbols, "")) }))
    .filter(({ content }) => content);

const withoutFullStop = (texts) =>
  texts.map((text) => (/^[.。]/.test(text) ? strip(text.slice(1)) : text)).filter(Boolean);

function parentChild(parts, rule, quirks) {
  const { parent_mode, subchunk_segmentation } = rule.rules;
  // Only a hierarchical rule has a parent mode by default. Without one, Dify succeeds at making nothing.
  if (!parent_mode) return [];
  const parents =
    parent_mode === "full-doc" ? [parts.join("\n")] : withoutFullStop(pieces(parts, rule, quirks));
  return parents.map((content) => {
    if (!subchunk_segmentation) throw new IndexingFailure("No subchunk segmentation found in rules.");
    return { content, children: withoutFullStop(split(content, rule.mode, subchunk_segmentation, quirks)) };
  });
}

/** Dify has a language model write the pairs. Here each chunk is the answer to one question. */
const questions = (parts, rule, quirks) =>
  general(parts, rule, quirks).map(({ content }) => ({
    content: `What about ${head(content, 80)}?`,
    answer: content,
  }));

const FORMS = { text_model: general, hierarchical_model: parentChild, qa_model: questions };

export function chunksOf(parts, form, rule, quirks) {
  if (!rule) throw new IndexingFailure("no process rule found");
  return FORMS[form](parts, rule, quirks);
}
