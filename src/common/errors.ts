import { printable } from "./log.ts";

/** What to do about each kind of error: correct the input, try again later, or look into it. */
const NEXT_STEP = {
  InvalidUrl: "correct",
  InvalidSetting: "correct",
  InvalidCredential: "correct",
  PathTraversal: "correct",
  NetworkError: "retry",
  AuthenticationFailed: "investigate",
  UntrustedHost: "investigate",
  RepositoryNotFound: "investigate",
  RefNotFound: "investigate",
  FolderNotFound: "investigate",
  LocalPathRefused: "investigate",
  LimitExceeded: "investigate",
  ResultTooLarge: "investigate",
  MissingProgram: "investigate",
  DiskFull: "investigate",
  GitFailed: "investigate",
  StorageFailed: "investigate",
  DebugRefused: "investigate",
  DifyNotFound: "investigate",
  DifyRefused: "investigate",
  DatasetUnusable: "investigate",
  DeletesRefused: "investigate",
  InvalidRequest: "investigate",
} as const;

export type ErrorKind = keyof typeof NEXT_STEP;

/** A failure that we understand. Its message is one line: what happened, to what, and the remedy. */
export class DifyGitError extends Error {
  override readonly name = "DifyGitError";
  readonly kind: ErrorKind;

  constructor(kind: ErrorKind, message: string) {
    super(printable(message));
    this.kind = kind;
  }
}

export function isKind(error: unknown, ...kinds: ErrorKind[]): error is DifyGitError {
  return error instanceof DifyGitError && kinds.includes(error.kind);
}

export function nextStep(error: unknown): (typeof NEXT_STEP)[ErrorKind] {
  return error instanceof DifyGitError ? NEXT_STEP[error.kind] : "investigate";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of a system error, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}
