import { appendFileSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { env, pipeline } from "@huggingface/transformers";
import { hashOf } from "./seeded.mjs";

export const MODEL = "Xenova/all-MiniLM-L6-v2";
/** Where sentence-transformers cuts this model's input off. */
const TOKENS = 256;

const cache = fileURLToPath(new URL("node_modules/.cache/", import.meta.url));
const file = `${cache}embeddings.txt`;
mkdirSync(cache, { recursive: true });
env.cacheDir = cache;

const lines = existsSync(file) ? readFileSync(file, "latin1").split("\n") : [];
const known = new Map(lines.map((line) => line.split(" ")));

const model = await pipeline("feature-extraction", MODEL, {
  dtype: "fp32",
  session_options: { intraOpNumThreads: 1, interOpNumThreads: 1 },
});
model.tokenizer.model_max_length = TOKENS;

/** A vector of length one for each text. They are kept on disk, so a second run is quick. */
export async function embed(texts) {
  const vectors = [];
  for (const text of texts) {
    const key = hashOf(`${MODEL}\n${text}`);
    if (!known.has(key)) {
      const { data } = await model(text, { pooling: "mean", normalize: true });
      known.set(key, Buffer.from(data.buffer, data.byteOffset, data.byteLength).toString("base64"));
      appendFileSync(file, `${key} ${known.get(key)}\n`);
    }
    vectors.push(new Float32Array(Uint8Array.from(Buffer.from(known.get(key), "base64")).buffer));
  }
  return vectors;
}
