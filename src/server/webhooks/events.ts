import * as z from "zod";
import { parseJson } from "../../common/json.ts";
import { tidy } from "../../common/words.ts";
import type { RefName } from "../../git/hosts.ts";
import { type Delivery, header, payloadOf } from "./delivery.ts";
import { HOSTS } from "./hosts.ts";

interface Followed {
  /** What the remote last resolved the settings to. They may have been changed since. */
  ref?: RefName;
  branch?: string;
  tag?: string;
}

const PINGS = Object.values(HOSTS).flatMap(({ ping }) => (ping ? [ping] : []));
const movedRefs = z.union(Object.values(HOSTS).map(({ moved }) => moved));

/** Whether a verified event may have moved what a source follows. In doubt it has: asking costs little. */
export function concerns(delivery: Delivery, followed: Followed): boolean {
  if (PINGS.some(([name, value]) => header(delivery, name) === value)) return false;
  const moved = parseJson(movedRefs, payloadOf(delivery).toString()) ?? [];
  if (moved.length === 0) return true;
  if (tidy(followed.tag)) return moved.some((name) => name.startsWith("refs/tags/"));
  const names = namesFollowed(followed);
  return names === "any" || moved.some((name) => names.includes(shorten(name)));
}

/** Branches and tags alike, since a new branch takes over from a tag of the same name. */
function namesFollowed({ ref, branch }: Followed): string[] | "any" {
  const typed = tidy(branch);
  if (typed === "" || typed === "HEAD") {
    // With no branch given, `main` is followed from the moment that it exists.
    return ref && ref.kind !== "commit" ? [ref.name, typed || "main"] : "any";
  }
  // A commit that has not been found yet may arrive with any push.
  if (!ref && /^[\da-f]{7,64}$/i.test(typed)) return "any";
  return [typed, shorten(typed), typed.replace(/^(refs\/remotes\/)?origin\//, "")];
}

const shorten = (name: string) => name.replace(/^refs\/(heads|tags)\//, "");
