import { DifyGitError } from "../common/errors.ts";
import { maskAddress } from "../common/mask.ts";
import { readSecret } from "../common/secrets.ts";
import { tidy } from "../common/words.ts";

export interface DifyAccess {
  /** Dify's address, with or without `/v1`. */
  url: string;
  /** A knowledge API key. */
  apiKey: string;
  /** A private certificate authority, as PEM. */
  caCertificate?: string;
  /** How many requests may be in flight. */
  concurrency?: number;
}

export const MAX_CONCURRENCY = 64;

export function concurrencyOf({ concurrency = 8 }: DifyAccess): number {
  if (Number.isInteger(concurrency) && concurrency >= 1 && concurrency <= MAX_CONCURRENCY) return concurrency;
  throw new DifyGitError(
    "InvalidSetting",
    `Invalid concurrency. Give a number from 1 to ${MAX_CONCURRENCY}.`,
  );
}

/** Fills in what was not given from the environment. */
export async function difyAccess(given: Partial<DifyAccess>): Promise<DifyAccess> {
  const url = given.url || (await readSecret("DIFY_URL"));
  const apiKey = given.apiKey || (await readSecret("DIFY_API_KEY"));
  if (!url)
    throw new DifyGitError("InvalidSetting", "Dify's address is missing. Set DIFY_URL, or pass --dify-url.");
  if (!apiKey) {
    throw new DifyGitError(
      "InvalidSetting",
      "The Dify API key is missing. Set DIFY_API_KEY to a key from Knowledge > API in Dify.",
    );
  }
  return {
    ...given,
    url,
    apiKey,
    caCertificate: given.caCertificate || (await readSecret("DIFY_GIT_CA_CERT")),
  };
}

/** The API's root, from its own address or from that of one of Dify's pages. */
export function apiRoot(typed: string): string {
  const url = URL.canParse(tidy(typed)) ? new URL(tidy(typed)) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new DifyGitError(
      "InvalidSetting",
      `Invalid Dify URL: ${maskAddress(typed)}. Use a form like https://dify.example or https://dify.example/v1.`,
    );
  }
  const parts = url.pathname.split("/").filter(Boolean);
  const end = parts.findIndex((part) => ["v1", "datasets", "apps"].includes(part));
  return [url.origin, ...(end < 0 ? parts : parts.slice(0, end)), "v1"].join("/");
}

export function cleanKey(typed: string): string {
  const key = tidy(typed).replace(/^Bearer\s+/i, "");
  if (/^[!-~]+$/.test(key)) return key;
  throw new DifyGitError(
    "InvalidCredential",
    "The Dify API key is empty, or holds a space or an unusual character. Copy it again from Knowledge > API.",
  );
}
