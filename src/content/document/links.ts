import { posix } from "node:path";
import { extensionOf } from "../paths.ts";
import type { Block } from "./outline.ts";

/** Gives the host's web page for a path in the repository, where there is one. */
export type LinkTo = (path: string) => string | undefined;

export interface Place {
  path: string;
  linkTo: LinkTo;
  keepRemoteImages: boolean;
}

// Every repetition here stops at the next bracket or has a bound, which keeps matching linear.
const CODE_SPAN = /(?<!`)(`{1,3})(?!`)[^\n]{1,500}?(?<!`)\1(?!`)/;
const LABEL = /(?<!\\)(!?)\[([^[\]]*(?:\[[^[\]]*\][^[\]]*){0,5})\]/;
const TARGET = /\(([^()\n]*(?:\([^()\n]*\)[^()\n]*){0,5})\)/;
const LINK = new RegExp(`${CODE_SPAN.source}|${LABEL.source}${TARGET.source}`, "g");
const INNER_IMAGE = /!\[([^[\]]*)\]\(([^()\n]*)\)/g;
const DEFINITION = /^( {0,3}\[[^[\]^\n]+\]: +)(\S+)(?= *$| +["'(])/gm;
const EMBEDDED_DATA = /(data:[\w/+.-]{1,100};base64,)[\w+/=]{100}[\w+/=]*/g;
const REMOTE = /^https?:\/\//i;

/** Turns images into links, and points relative links at the host. Each line keeps its number. */
export function rewriteLinks(lines: string[], literal: Block[], place: Place): string {
  const parts: string[] = [];
  let at = 0;
  for (const { from, to } of [...literal, { from: lines.length, to: lines.length }]) {
    if (from > at) parts.push(rewriteProse(lines.slice(at, from).join("\n"), place));
    if (to > from) parts.push(lines.slice(from, to).join("\n"));
    at = to;
  }
  return parts.join("\n");
}

function rewriteProse(prose: string, place: Place): string {
  return prose
    .replace(LINK, (whole, code: string | undefined, bang: string, label: string, inside: string) => {
      if (code) return whole;
      const [target, title] = splitTitle(inside.trim());
      if (bang) return image(label, target, title, place);
      // Links cannot nest, so a badge keeps only its alt text.
      const text = label.replace(INNER_IMAGE, (badge, alt: string, source: string) =>
        place.keepRemoteImages && REMOTE.test(source) ? badge : alt || "image",
      );
      const page = /^[^<].*\s/.test(target) ? undefined : pageOf(target, place);
      return `[${text}](${page ? page + title : inside})`;
    })
    .replace(DEFINITION, (_, label: string, target: string) => label + (pageOf(target, place) ?? target))
    .replace(EMBEDDED_DATA, "$1…");
}

function splitTitle(inside: string): [target: string, title: string] {
  const at = inside.search(/\s["']/);
  return at < 0 ? [inside, ""] : [inside.slice(0, at).trimEnd(), inside.slice(at)];
}

function image(alt: string, target: string, title: string, place: Place): string {
  if (place.keepRemoteImages && REMOTE.test(target)) return `![${alt}](${target}${title})`;
  const label = `[${alt || "image"}]`;
  if (/^(data|attachment):/.test(target)) return label + title;
  return `${label}(${pageOf(target, place) ?? target}${title})`;
}

function pageOf(written: string, { path, linkTo }: Place): string | undefined {
  const target = written.replace(/^<(.*)>$/, "$1");
  // An address, a place on this page, or a template's variable.
  if (/^([a-z][a-z\d+.-]*:|\/\/|[#?]|$)|[{$]/i.test(target)) return;
  const file = decode(target.replace(/[?#].*/s, ""));
  // From the root and without an extension, it is a route of the published site and not a file.
  if (file.startsWith("/") && !extensionOf(file)) return;
  const resolved = posix.join(file.startsWith("/") ? "." : posix.dirname(path), file).replace(/\/$/, "");
  if (/^\.\.?(\/|$)/.test(resolved)) return;
  const page = linkTo(resolved);
  const fragment = /#.*/.exec(target)?.[0] ?? "";
  return page && (page + fragment).replace(/[\s()]/g, encodeCharacter);
}

const encodeCharacter = (char: string) => ({ "(": "%28", ")": "%29" })[char] ?? encodeURIComponent(char);

function decode(target: string): string {
  try {
    return decodeURIComponent(target);
  } catch {
    // A bare % is part of the name.
    return target;
  }
}
