import type { z } from "zod";
import type { errorSchema } from "../../api/schemas.ts";

/** Relative, for a proxy's sub-path. Not `location.href`: fetch refuses an address with a password in it. */
const API = new URL("api/", location.origin + location.pathname);

let clockGapMs = 0;

/** By the sidecar's clock, so that a wrong one here does not make a source look stale. */
export const now = (): number => Date.now() + clockGapMs;

/** The path of a route. What is put into it stays one segment, or one value of the query. */
export function route(parts: TemplateStringsArray, ...values: string[]): string {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

export const get = <T>(path: string): Promise<T> => call(path, {});

export const post = <T>(path: string, body: object = {}): Promise<T> =>
  call(path, { method: "POST", body: JSON.stringify(body) });

/** The sidecar's own answer that something does not exist. Asking again will not help. */
export class Missing extends Error {}

async function call<T>(path: string, init: RequestInit): Promise<T> {
  const response = await fetch(new URL(path, API), {
    ...init,
    headers: { "Content-Type": "application/json", "X-Requested-With": "dify-git" },
    signal: AbortSignal.timeout(30_000),
  }).catch(() => {
    throw new Error("The sidecar cannot be reached.");
  });
  // The header is cut to whole seconds, so a small gap means nothing.
  const gap = Date.parse(response.headers.get("Date") ?? "") - Date.now();
  clockGapMs = Math.abs(gap) > 5000 ? gap : 0;
  const answer: unknown = await response.json().catch(() => undefined);
  if (response.ok && answer) return answer as T;
  const { message } = (answer ?? {}) as Partial<z.infer<typeof errorSchema>>;
  if (!message)
    throw new Error(`The sidecar cannot be reached: its address answers HTTP ${response.status}.`);
  throw response.status === 404 ? new Missing(message) : new Error(message);
}
