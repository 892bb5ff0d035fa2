import express, { type Request, type RequestHandler, type Response } from "express";
import { LIMITS } from "../../common/limits.ts";
import { formatSize } from "../../common/words.ts";
import { sendError } from "../api/errors.ts";

const tooLarge = (response: Response, most: number, remedy: string) =>
  sendError(response, "too_large", `The body is larger than ${formatSize(most)}. ${remedy}`);

/** Whatever the type: `curl -d` calls its JSON a form, and a dry run must not become a real one for that. */
const parseJson = express.json({ limit: LIMITS.apiBodyBytes, type: () => true, inflate: false });

export const jsonBody: RequestHandler = (request, response, next) => {
  parseJson(request, response, (error?: { status?: number }) => {
    if (!error) return next();
    if (error.status === 413)
      return tooLarge(response, LIMITS.apiBodyBytes, "Send only the route's options.");
    sendError(
      response,
      "invalid_request",
      "The body cannot be read. Send a JSON object in UTF-8, or nothing.",
    );
  });
};

/** Charged for each chunk: one that holds a single byte still takes far more memory than that. */
const CHUNK_COST = 1024;

interface Arrival {
  chunks: Buffer[];
  bytes: number;
  response: Response;
}

/**
 * Puts the exact bytes in `request.body`. They must be held before their signature can be checked, so all
 * senders share one budget. When it runs out the oldest body goes: a real delivery arrives in moments.
 */
export function webhookBody(): RequestHandler {
  const arriving = new Map<Request, Arrival>();
  let held = 0;

  function release(request: Request): Buffer[] | undefined {
    const arrival = arriving.get(request);
    if (!arrival) return undefined;
    held -= arrival.bytes + arrival.chunks.length * CHUNK_COST;
    arriving.delete(request);
    return arrival.chunks.splice(0);
  }

  function makeRoom(): void {
    for (const [request, { response }] of arriving) {
      if (held <= LIMITS.webhookBufferBytes) return;
      release(request);
      sendError(response, "unavailable", "Too many large bodies are arriving at once. Deliver it again.");
    }
  }

  return (request, response, next) => {
    const refuse = () =>
      tooLarge(response, LIMITS.webhookBodyBytes, "The next scheduled sync will catch up.");
    if (Number(request.get("content-length")) > LIMITS.webhookBodyBytes) return refuse();
    const arrival: Arrival = { chunks: [], bytes: 0, response };
    arriving.set(request, arrival);
    request.on("data", (chunk: Buffer) => {
      if (!arriving.has(request)) return;
      arrival.chunks.push(chunk);
      arrival.bytes += chunk.length;
      held += chunk.length + CHUNK_COST;
      if (arrival.bytes <= LIMITS.webhookBodyBytes) return makeRoom();
      release(request);
      refuse();
    });
    request.on("close", () => release(request));
    request.on("end", () => {
      const chunks = release(request);
      if (!chunks) return;
      request.body = Buffer.concat(chunks);
      next();
    });
  };
}
