import { DifyGitError } from "../common/errors.ts";

const NEEDS_WORK = /\\|^\.?\/|\.\./;

/** Turns `\` into `/` and drops a leading `./` or `/`. */
export function normalisePath(path: string): string {
  if (!NEEDS_WORK.test(path)) return path;
  const parts = path.split(/[\\/]/);
  const start = parts.findIndex((part) => part !== "" && part !== ".");
  return start < 0 ? "" : parts.slice(start).join("/");
}

export function refuseTraversal(path: string): void {
  if (path.includes("..") && path.split(/[\\/]/).includes("..")) {
    throw new DifyGitError(
      "PathTraversal",
      `Path traversal detected: ${path}. Paths start at the repository's root and hold no "..": correct or exclude it.`,
    );
  }
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** In lower case and without its dot. Empty where there is none. */
export function extensionOf(path: string): string {
  const name = baseName(path);
  const dot = name.lastIndexOf(".");
  return dot < 0 ? "" : name.slice(dot + 1).toLowerCase();
}
