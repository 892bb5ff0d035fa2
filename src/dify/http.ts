import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import pLimit, { type LimitFunction } from "p-limit";
import { type Dispatcher, type FormData, request } from "undici";
import type { ZodType } from "zod";
import { DifyGitError, isKind } from "../common/errors.ts";
import { httpAgent } from "../common/http.ts";
import { parseJson } from "../common/json.ts";
import type { Log } from "../common/log.ts";
import { type Mask, maskFor } from "../common/mask.ts";
import { apiRoot, cleanKey, concurrencyOf, type DifyAccess } from "./access.ts";
import { type Answer, explainAnswer, explainSilence, isRateLimit, notDify } from "./failures.ts";

export interface Call {
  method?: "GET" | "POST" | "PATCH" | "DELETE";
  path: string;
  query?: Record<string, string | number>;
  json?: unknown;
  form?: FormData;
  /** For a request that must not be repeated blindly, since Dify may have acted on it. */
  once?: boolean;
}

const TIMEOUT_MS = 120_000;
/** The first is short, because the usual fault is a connection that Dify has just closed. */
export const BACKOFF_MS = [50, 150, 500, 1500, 4000];
/** Dify Cloud counts refused requests too, so only a whole quiet minute is sure to help. */
const RATE_LIMIT_MS = [1000, 4000, 15_000, 61_000, 61_000, 61_000, 61_000];
const LONGEST_RETRY_AFTER_MS = 300_000;

/** Requests to one Dify: a few at a time, repeated after passing faults, and with checked answers. */
export class DifyHttp {
  readonly root: string;
  readonly concurrency: number;
  readonly #key: string;
  readonly #mask: Mask;
  readonly #agent: Dispatcher;
  readonly #limit: LimitFunction;
  readonly #signal: AbortSignal;
  readonly #log: Log;

  constructor(access: DifyAccess, signal: AbortSignal, log: Log) {
    this.root = apiRoot(access.url);
    this.concurrency = concurrencyOf(access);
    this.#key = cleanKey(access.apiKey);
    this.#mask = maskFor([this.#key]);
    this.#agent = httpAgent(access.caCertificate);
    this.#limit = pLimit(this.concurrency);
    this.#signal = signal;
    this.#log = log;
    setMaxListeners(0, signal);
  }

  async send<T>(schema: ZodType<T>, call: Call): Promise<T> {
    const { text } = await this.#limit(() => this.#persist(call));
    const value = parseJson(schema, text || "{}");
    if (value === undefined) throw notDify(this.root, `its answer to ${call.path} is not what Dify gives`);
    return value;
  }

  /** Waits about that long, so that clients who failed together do not return together. */
  pause(ms: number): Promise<void> {
    return sleep(ms * (1 + Math.random() / 4), undefined, { signal: this.#signal });
  }

  close(): Promise<void> {
    return this.#agent.destroy();
  }

  async #persist(call: Call): Promise<Answer> {
    const backoff = call.once ? [] : [...BACKOFF_MS];
    const rateLimit = [...RATE_LIMIT_MS];
    for (;;) {
      const answer = await this.#exchange(call);
      const answered = !(answer instanceof DifyGitError);
      if (answered && answer.status < 300) {
        if (this.#limit.concurrency < this.concurrency) this.#limit.concurrency++;
        return answer;
      }
      const error = answered
        ? explainAnswer(this.root, { ...answer, text: this.#mask(answer.text) })
        : answer;
      const limited = answered && isRateLimit(answer);
      const usual = isKind(error, "NetworkError") ? (limited ? rateLimit : backoff).shift() : undefined;
      if (usual === undefined) throw error;
      const wait = (answered ? retryAfter(answer) : undefined) ?? usual;
      if (limited) {
        this.#limit.concurrency = 1;
        this.#log("info", `Dify is limiting the rate. Waiting ${Math.ceil(wait / 1000)} s.`);
      }
      await this.pause(wait);
    }
  }

  async #exchange({ method = "GET", path, query, json, form }: Call): Promise<Answer | DifyGitError> {
    try {
      const { statusCode, headers, body } = await request(this.root + path, {
        method,
        query,
        headers: {
          authorization: `Bearer ${this.#key}`,
          "user-agent": "dify-git",
          ...(json !== undefined && { "content-type": "application/json" }),
        },
        body: json === undefined ? form : JSON.stringify(json),
        dispatcher: this.#agent,
        signal: this.#signal,
        headersTimeout: TIMEOUT_MS,
        bodyTimeout: TIMEOUT_MS,
      });
      return { status: statusCode, headers, text: await body.text() };
    } catch (error) {
      this.#signal.throwIfAborted();
      return explainSilence(this.root, error);
    }
  }
}

/** The header holds seconds or a date. */
function retryAfter({ headers }: Answer): number | undefined {
  const value = String(headers["retry-after"]);
  const ms = /^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  return Number.isNaN(ms) ? undefined : Math.min(Math.max(ms, 0), LONGEST_RETRY_AFTER_MS);
}
