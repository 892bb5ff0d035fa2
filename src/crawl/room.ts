import { DifyGitError } from "../common/errors.ts";
import { formatSize } from "../common/words.ts";
import type { WebSiteInfoDetail } from "./contract.ts";

/** A result that cannot be delivered is measured only this far, so that the refusal comes early. */
const MEASURED_UP_TO = 10;

/** Counts files against the room that the consumer has for one result. */
export class Room {
  readonly #size: number;
  #used = 0;

  constructor(size = Number.POSITIVE_INFINITY) {
    this.#size = size;
  }

  /** `full`: this result has no room left for the file. `never`: no result has. */
  take(detail: WebSiteInfoDetail): "taken" | "full" | "never" {
    if (this.#size === Number.POSITIVE_INFINITY) return "taken";
    const bytes = encodedSize(detail);
    if (bytes > this.#size) return "never";
    if (this.#used + bytes > this.#size) return "full";
    this.#used += bytes;
    return "taken";
  }

  /** The error for a result that does not fit, given the files that were not taken. */
  async refusal(
    first: WebSiteInfoDetail,
    rest: AsyncIterable<WebSiteInfoDetail | undefined>,
  ): Promise<DifyGitError> {
    const enough = this.#size * MEASURED_UP_TO;
    let total = this.#used + encodedSize(first);
    for await (const detail of rest) {
      total += detail ? encodedSize(detail) : 0;
      if (total > enough) break;
    }
    return new DifyGitError(
      "ResultTooLarge",
      `The selected files come to ${total > enough ? "over " : ""}${formatSize(total)}, and Dify takes ` +
        `${formatSize(this.#size)} from a plugin at a time. Narrow the selection with subdir, extensions or exclude; ` +
        "or set `oversize: parts` and run once for each part; or use `dify-git sync`, which has no such limit.",
    );
  }
}

/** As JSON in a list, with its comma. */
const encodedSize = (detail: WebSiteInfoDetail) => Buffer.byteLength(JSON.stringify(detail)) + 1;
