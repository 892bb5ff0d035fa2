// These names are a stored format: see docs/formats.md.
import { DifyGitError } from "../common/errors.ts";
import { sha256 } from "../common/hash.ts";
import { tidy } from "../common/words.ts";
import { isUpload } from "../content/document/shape.ts";
import type { Address } from "../git/address.ts";
import { unescapeUrl } from "../git/browser-address.ts";
import { homeOf } from "../git/identity.ts";

/** Dify cuts a longer name silently, and two documents of one name overwrite each other. */
const LONGEST_NAME = 200;
const LONGEST_SOURCE = 64;
/** What some version of Dify refuses in a file's name, and our own separator. */
const RESERVED = /[\p{Cc}\\/:*?"<>|›]/gu;
const ARROW = " › ";

export function sourceName(typed: string | undefined, address: Address): string {
  const name = tidy(typed);
  if (name === "") {
    const last = homeOf(address).split(/[/\\]/).findLast(Boolean) ?? "repository";
    return [...unescapeUrl(last).replace(RESERVED, "-")].slice(0, LONGEST_SOURCE).join("");
  }
  if (name.search(RESERVED) < 0 && [...name].length <= LONGEST_SOURCE) return name;
  throw new DifyGitError(
    "InvalidSetting",
    `Invalid source name: ${name.slice(0, 200)}. Use at most ${LONGEST_SOURCE} characters, and none of \\ / : * ? " < > | ›`,
  );
}

export function documentName(source: string, path: string): string {
  if (!isUpload(path)) return shorten(`${source}:${path}`, path);
  const parts = path.split("/").map((part) => part.replace(RESERVED, "_"));
  const name = [source, ...parts].join(ARROW);
  const exact = parts.join("/") === path;
  return shorten(exact ? name : name.replace(/\.\w+$/, ` ${mark(path)}$&`), path);
}

export function oddName(source: string, path: string, name: string): string | undefined {
  return name === documentName(source, path) ? undefined : name;
}

/** The path that a name shows, if it has the form of this source's names. */
export function pathInName(source: string, name: string): string | undefined {
  if (name.startsWith(`${source}:`)) return name.slice(source.length + 1);
  return name.startsWith(source + ARROW) ? name.split(ARROW).slice(1).join("/") : undefined;
}

/** Tells this source's pipeline items from those that the plugin imported. */
export function itemAddress(source: string, path: string): string {
  return `git-sync:${source}:${path}`;
}

const mark = (path: string) => sha256(path).slice(0, 10);

function shorten(name: string, path: string): string {
  if (name.length <= LONGEST_NAME) return name;
  const letters = [...name];
  if (letters.length <= LONGEST_NAME) return name;
  const middle = `…${mark(path)}…`;
  const half = (LONGEST_NAME - middle.length) / 2;
  return [...letters.slice(0, half), middle, ...letters.slice(-half)].join("");
}
