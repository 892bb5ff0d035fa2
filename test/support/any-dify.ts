// For scenarios that run against the stand-in, and under `npm run test:live` against a real Dify.
import { randomUUID } from "node:crypto";
import { onTestFinished } from "vitest";
import { startDify } from "./dify/stand-in.ts";
import { knowledgeApi } from "./knowledge-api.ts";
import { mirrorTo } from "./mirror.ts";

const { MODE, DIFY_URL, DIFY_API_KEY } = process.env;
export const isLive = MODE === "live";
if (isLive && !(DIFY_URL && DIFY_API_KEY)) throw new Error("Set DIFY_URL and DIFY_API_KEY.");

export const DIFYS = isLive ? ["at DIFY_URL"] : ["1.15.0", "1.11.1"];

/** A repository, and a knowledge base of its own that is dropped when the test ends. */
export async function mirrorAnywhere(files, standIn) {
  const dify = isLive ? { url: DIFY_URL, apiKey: DIFY_API_KEY } : await startDify(standIn);
  const name = `dify-git test ${randomUUID().slice(0, 8)}`;
  const base = knowledgeApi(dify).open(name);
  onTestFinished(async () => {
    await base.drop();
    await dify.close?.();
  });
  return { ...mirrorTo(dify, files, name), base };
}
