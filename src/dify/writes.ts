import { FormData } from "undici";
import * as z from "zod";
import { DOC_FORM, type Form } from "./datasets.ts";
import type { Place } from "./documents.ts";
import { processRule, type Rule } from "./rules.ts";

export interface Content {
  name: string;
  /** A text, or the bytes of a file for Dify to extract. */
  body: string | Buffer;
  rule: Rule;
  form: Form;
  technique: string;
}

const Saved = z.object({ document: z.object({ id: z.string() }) });

/** Safe to repeat, since it overwrites an enabled document of the same name. Returns the document's id. */
export function createDocument(place: Place, content: Content): Promise<string> {
  return save(place, "document/create", content);
}

/** Renames too. Dify refuses unless the document is available. */
export function updateDocument(place: Place, documentId: string, content: Content): Promise<string> {
  return save(place, `documents/${documentId}/update`, content);
}

async function save({ dify, id }: Place, route: string, content: Content): Promise<string> {
  const { name, body, rule, form, technique } = content;
  const settings = {
    name,
    indexing_technique: technique,
    doc_form: DOC_FORM[form],
    // Dify puts this into the prompt that makes questions and answers. Its default is English.
    ...(form === "qa" && { doc_language: "the language of the text" }),
    process_rule: processRule(rule),
  };
  const path = `/datasets/${id}/${route}`;
  const payload =
    typeof body === "string"
      ? { path: `${path}-by-text`, json: { ...settings, text: body } }
      : { path: `${path}-by-file`, form: formWith(settings, name, body) };
  return (await dify.send(Saved, { method: "POST", ...payload })).document.id;
}

function formWith(settings: object, name: string, bytes: Buffer): FormData {
  const form = new FormData();
  form.set("data", JSON.stringify(settings));
  form.set("file", new Blob([bytes]), name);
  return form;
}
