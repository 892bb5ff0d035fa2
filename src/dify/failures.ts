import * as z from "zod";
import { codeOf, DifyGitError, messageOf } from "../common/errors.ts";
import { rootCause } from "../common/http.ts";
import { parseJson } from "../common/json.ts";

export interface Answer {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  text: string;
}

/** Dify understood this one request and said no. Others may well succeed. */
class Refusal extends DifyGitError {
  readonly status: number;

  constructor(status: number, reason: string) {
    super("DifyRefused", `Dify refused the request (${status}): ${reason}`);
    this.status = status;
  }
}

export function isRefusal(error: unknown, status: number, reason = /./): error is Refusal {
  return error instanceof Refusal && error.status === status && reason.test(error.message);
}

const Complaint = z.object({ code: z.string().optional(), message: z.string() });

/** Dify Cloud says it with a 403, and a proxy with a 429. */
export function isRateLimit({ status, text }: Answer): boolean {
  return status === 429 || (status === 403 && /rate limit/i.test(text));
}

export function explainAnswer(root: string, answer: Answer): DifyGitError {
  const { status, headers } = answer;
  const complaint = parseJson(Complaint, answer.text);
  const reason = complaint?.message.slice(0, 300) || complaint?.code || "no reason given";
  if (status === 401) {
    return new DifyGitError(
      "AuthenticationFailed",
      `Dify at ${root} refused the API key: ${reason}. Use a key from Knowledge > API, which starts with "dataset-".`,
    );
  }
  if (isRateLimit(answer)) {
    return new DifyGitError(
      "NetworkError",
      `Network error: ${root} is still limiting the rate. Run again later.`,
    );
  }
  if (status === 403 && complaint?.code !== "archived_document_immutable") return forbidden(root, reason);
  if (status === 404 && /^Dataset not found/.test(reason)) {
    return new DifyGitError(
      "DatasetUnusable",
      "Knowledge base not found. Check its id, and that the API key is from the same workspace.",
    );
  }
  if (status === 408 || (status >= 500 && complaint?.code !== "pipeline_run_error")) {
    return new DifyGitError(
      "NetworkError",
      `Network error: ${root} answered ${status}: ${reason}. Run again later.`,
    );
  }
  if (status === 413) return new Refusal(status, "it is too large. Raise the limit in Dify or its proxy.");
  if (complaint) return new Refusal(status, reason);
  const hint = headers.location ? `a redirect to ${String(headers.location).split("?")[0]}` : status;
  return notDify(root, `it answered ${hint}`);
}

function forbidden(root: string, reason: string): DifyGitError {
  return /limit of your subscription/.test(reason)
    ? new DifyGitError("LimitExceeded", `Dify's quota is used up: ${reason} Select less, or raise the plan.`)
    : new DifyGitError(
        "AuthenticationFailed",
        `Dify at ${root} forbade the request: ${reason}. Check the knowledge base's API access, and any proxy before Dify.`,
      );
}

export function notDify(root: string, evidence: string): DifyGitError {
  return new DifyGitError("DifyNotFound", `No Dify API at ${root}: ${evidence}. Correct the Dify URL.`);
}

export function explainSilence(root: string, error: unknown): DifyGitError {
  const cause = rootCause(error);
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(codeOf(cause) ?? "")) {
    return new DifyGitError(
      "UntrustedHost",
      `Untrusted certificate at ${root}: ${messageOf(cause)}. Put your CA's certificate in DIFY_GIT_CA_CERT.`,
    );
  }
  return new DifyGitError(
    "NetworkError",
    `Network error: no answer from Dify at ${root}: ${messageOf(cause)}. Check the Dify URL, and that Dify is running.`,
  );
}
