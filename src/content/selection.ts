import picomatch from "picomatch";
import { DifyGitError } from "../common/errors.ts";
import { LIMITS } from "../common/limits.ts";
import { timeBox } from "../common/time-box.ts";
import { tidy } from "../common/words.ts";
import { refuseTraversal } from "./paths.ts";

/** Which files are wanted, as the user typed it. */
export interface Selection {
  /** Only this folder, or this one file. */
  subdir?: string;
  /** Only these extensions, such as `md, .txt, *.rst`. */
  extensions?: string;
  /** Only paths that match one of these globs. */
  include?: string[];
  /** No path that matches one of these globs. */
  exclude?: string[];
  /** The encoding of files that are not UTF-8. */
  encoding?: string;
}

export interface Filter {
  subdir: string;
  extensions: string[];
  include: string[];
  exclude: string[];
}

export function parseFilter({ subdir, extensions, include = [], exclude = [] }: Selection): Filter {
  refuseTraversal(tidy(subdir));
  return {
    subdir: tidy(subdir)
      .split(/[\\/]/)
      .filter((part) => part.trim() !== "" && part !== ".")
      .join("/")
      .trim(),
    extensions: parseExtensions(extensions ?? ""),
    include: parseGlobs(include),
    exclude: parseGlobs(exclude),
  };
}

function parseExtensions(typed: string): string[] {
  // NFKC turns full-width commas, dots and letters into plain ones.
  const words = typed
    .normalize("NFKC")
    .toLowerCase()
    .split(/[\s,;|/、"'“”‘’`[\]{}]+/);
  return [...new Set(words.map((word) => word.replace(/^[*.。]+/, "")).filter(Boolean))].sort();
}

function parseGlobs(typed: string[]): string[] {
  const globs = typed.flatMap(splitGlobs);
  if (globs.length > LIMITS.globs || globs.some((glob) => glob.length > LIMITS.globLength)) {
    throw new DifyGitError(
      "InvalidSetting",
      `Too many or too long globs: give at most ${LIMITS.globs}, of at most ${LIMITS.globLength} characters each.`,
    );
  }
  const negated = globs.find((glob) => glob.startsWith("!"));
  if (negated) {
    throw new DifyGitError(
      "InvalidSetting",
      `Invalid glob: ${negated}. Move it to exclude or include, without the "!".`,
    );
  }
  return globs;
}

/** One field may hold several globs. A comma between braces belongs to its glob. */
function splitGlobs(field: string): string[] {
  const globs = [""];
  let depth = 0;
  for (const char of field) {
    if (char === "{") depth++;
    if (char === "}") depth--;
    if (depth <= 0 && ",，;；\n".includes(char)) globs.push("");
    else globs[globs.length - 1] += char;
  }
  // A backslash before a bracket escapes it. Any other is Windows' separator.
  const withSlashes = (glob: string) => glob.replace(/^["']|["']$/g, "").replace(/\\(?![[\](){}])/g, "/");
  return globs.map((glob) => withSlashes(tidy(glob))).filter(Boolean);
}

export function isInside(subdir: string, path: string): boolean {
  return subdir === "" || path === subdir || (path.startsWith(subdir) && path[subdir.length] === "/");
}

/** The files that the filter wants. Their paths are normalised already. */
export function select<File extends { path: string }>(files: File[], filter: Filter): File[] {
  const endings = filter.extensions.map((extension) => `.${extension}`);
  const candidates = files.filter(({ path }) => {
    if (!isInside(filter.subdir, path)) return false;
    const lower = endings.length > 0 ? path.toLowerCase() : "";
    return endings.length === 0 || endings.some((ending) => lower.endsWith(ending));
  });
  if (filter.include.length + filter.exclude.length === 0) return candidates;
  return timeBox(() => {
    const included = matcher(filter.include, filter.subdir);
    const excluded = matcher(filter.exclude, filter.subdir);
    return candidates.filter(
      ({ path }) => (filter.include.length === 0 || included(path)) && !excluded(path),
    );
  }, "The globs take too long to match. Use fewer wildcards in each.");
}

/**
 * As in .gitignore, a glob without a slash matches at any depth, and one that names a folder
 * matches all that is in it. A glob with a slash starts at the repository's root or at the subdir.
 */
function matcher(globs: string[], subdir: string): (path: string) => boolean {
  const patterns = globs.flatMap((glob) => {
    // picomatch would read these as parts of a regular expression.
    const name = glob.replace(/\/$/, "").replace(/\\?([()|"])/g, "\\$1");
    const anchored = name.includes("/") ? name.replace(/^\.?\//, "") : `**/${name}`;
    return [anchored, `${anchored}/**`].filter(Boolean);
  });
  const matches = picomatch(patterns, { dot: true, posix: true, flags: "s", windows: false });
  // picomatch's wildcards stop at line breaks, which a file's name may hold.
  const test = (path: string) => path !== "" && matches(path.replace(/[\n\r\u2028\u2029]/g, " "));
  return (path) => test(path) || (subdir !== "" && test(path.slice(subdir.length + 1)));
}
