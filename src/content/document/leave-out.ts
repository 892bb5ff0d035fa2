import { baseName } from "../paths.ts";
import type { Skip } from "../skips.ts";

/** What a knowledge base should not recite. All of it is left out unless the user allows it. */
export const LEAVE_OUT = ["secrets", "lock-files", "minified", "generated", "vendored"] as const;
export type LeaveOut = (typeof LEAVE_OUT)[number];

const LOCK_ENDING = /\.lock(b|file|\.json|\.ya?ml|\.hcl)?$/i;
const LOCK_NAME =
  /^((package|packages|pnpm|conda|devcontainer)-lock\.(json|ya?ml)|npm-shrinkwrap\.json|go(\.work)?\.sum|package\.resolved|pylock\.toml)$/i;
const MINIFIED_NAME = /[.-]min\.([cm]?js|css)$|\.([cm]?js|css|d\.ts)\.map$/i;
const MINIFIABLE = /\.([cm]?js|css)$/i;

/** No one writes code whose lines are this long on average. */
const MINIFIED_LINE = 500;

let scanner: Promise<typeof import("./secrets.ts").findSecret> | undefined;

interface Named {
  path: string;
  attributes?: Record<string, string>;
}

export function leftOutByName({ path, attributes }: Named, on: readonly LeaveOut[]): Skip | undefined {
  const name = baseName(path);
  if (on.includes("lock-files") && (LOCK_ENDING.test(name) || LOCK_NAME.test(name)))
    return { reason: "lock" };
  if (on.includes("minified") && MINIFIED_NAME.test(name)) return { reason: "minified" };
  const marked = (["generated", "vendored"] as const).find(
    (mark) => on.includes(mark) && !/^(unset|false)$/.test(attributes?.[`linguist-${mark}`] ?? "unset"),
  );
  return marked && { reason: marked };
}

export async function leftOutByText(
  path: string,
  text: string,
  on: readonly LeaveOut[],
): Promise<Skip | undefined> {
  if (on.includes("minified") && MINIFIABLE.test(path) && isDense(text)) return { reason: "minified" };
  if (!on.includes("secrets")) return undefined;
  scanner ??= import("./secrets.ts").then(({ findSecret }) => findSecret);
  const detail = (await scanner)(path, text);
  return detail ? { reason: "secret", detail } : undefined;
}

function isDense(text: string): boolean {
  const enough = Math.ceil(text.length / MINIFIED_LINE);
  return text.trim().split("\n", enough).length < enough;
}
