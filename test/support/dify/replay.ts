import { readdirSync, readFileSync } from "node:fs";
import { differences, Identifiers } from "./compare.ts";
import { startDify } from "./stand-in.ts";

const folder = (version) => new URL(`../../recordings/${version}/api/`, import.meta.url);

export const recordingsOf = (version) => readdirSync(folder(version)).sort();

export function readRecording(version, name) {
  const lines = readFileSync(new URL(name, folder(version)), "utf8").split("\n");
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}

// The recorded servers' embedding provider refused any text with this word in it.
const REFUSED_WORD = "FAILEMBED";
const REFUSAL = "[models] Error: 400 Client Error: Bad Request for url: http://127.0.0.1:5900/v1/embeddings";
const PROVIDER_ERROR = JSON.stringify({
  args: { description: REFUSAL },
  error_type: "InvokeError",
  message: REFUSAL,
});

const CONTENTS = { "a.md": "alpha", "b.md": "beta", "c.md": "gamma three", "d.md": "delta", "e.md": "echo" };

const item = (title) => ({
  source_url: `git:0123456789abcdef:${title}`,
  content: CONTENTS[title],
  title,
  description: "Git: https://git.example/acme/docs.git @ main",
});

/** Does what a `setup` line says was done by hand, and learns the ids that the next request uses for it. */
function setUp(scene, sentence, next) {
  const { dify, ids } = scene;
  if (sentence.includes("published pipeline")) {
    const crawl = () => [[item("a.md"), item("b.md")], [item("c.md")]];
    scene.dataset = dify.addDataset({
      name: next.response.name,
      permission: "only_me",
      pipeline: { crawl },
    }).id;
    ids.pair(next.response.id, scene.dataset);
  }
  const [, title] = sentence.match(/(\S+) was imported through the web UI$/);
  const [document] = dify.importItems(scene.dataset, [item(title)]);
  for (const id of ids.unpairedIn(next.request.path)) ids.pair(id, document.id);
}

function formOf({ data, file }) {
  const form = new FormData();
  const bytes = file.base64 === null ? Buffer.alloc(file.bytes) : Buffer.from(file.base64, "base64");
  form.set("data", JSON.stringify(data));
  form.set("file", new Blob([bytes], { type: file.type }), file.name);
  return form;
}

async function send({ dify, ids }, { method, path, json, multipart, authorization }) {
  const response = await fetch(dify.url + ids.translate(path), {
    method,
    headers: {
      authorization: authorization ?? `Bearer ${dify.apiKey}`,
      ...(json && { "content-type": "application/json" }),
    },
    body: multipart ? formOf(multipart) : json && ids.translate(JSON.stringify(json)),
  });
  const isJson = response.headers.get("content-type") === "application/json";
  return { status: response.status, response: await (isJson ? response.json() : response.text()) };
}

/** A real worker sometimes starts before the answer to a write is made. The stand-in's never does. */
function withoutRace(response) {
  if (response.document?.display_status !== "indexing") return response;
  return {
    ...response,
    document: { ...response.document, display_status: "queuing", indexing_status: "waiting" },
  };
}

/** Sends the recorded requests to a fresh stand-in, and returns every difference in its answers. */
export async function replay(version, steps) {
  const embeddingModel = steps.some((step) => step.request?.json?.embedding_model);
  let waits = 0;
  const dify = await startDify({ version, embeddingModel, ruleClock: () => waits });
  dify.indexing(({ text }) => (text.includes(REFUSED_WORD) ? { error: PROVIDER_ERROR } : "available"));
  const scene = { dify, ids: new Identifiers(), dataset: undefined };
  const found = [];
  try {
    for (const [index, step] of steps.entries()) {
      if (step.setup) setUp(scene, step.setup, steps[index + 1]);
      else if (step.wait) {
        waits++;
        await send(scene, { method: "GET", path: "/v1/datasets" });
      } else {
        const recorded = { status: step.status, response: withoutRace(step.response) };
        const place = `line ${index + 1} (${step.note}) `;
        found.push(...differences(recorded, await send(scene, step.request), scene.ids, place));
      }
    }
  } finally {
    await dify.close();
  }
  return found;
}
