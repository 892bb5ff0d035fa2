// A cache of what the knowledge base holds. Whatever is missing, damaged or outdated here is listed anew.
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import * as z from "zod";
import { readIfPresent, remove, writeWhole } from "../common/files.ts";
import { shortHash } from "../common/hash.ts";
import { parseJson } from "../common/json.ts";
import { packageVersion } from "../common/package.ts";
import type { Skip } from "../content/skips.ts";
import type { Dataset } from "../dify/datasets.ts";
import { changedPaths, type Focus, focusOn } from "./narrow.ts";
import type { Holdings } from "./owned.ts";
import type { Report } from "./report.ts";
import type { Run } from "./run.ts";
import { decodeState, encodeState, readDocuments, type Unread } from "./state-codec.ts";
import { refreshStatuses } from "./statuses.ts";

const VERSION = 1;

export interface State {
  holdings: Holdings;
  /** Files that were read and skipped, by `skipKey`. */
  skips: Record<string, Skip>;
  /** What another run at the same commit would report, if it would have nothing to do. */
  idle?: Report;
  /** Whether paths and names match one to one, so that no change to one file can concern another. */
  regular?: boolean;
}

export interface Recollection {
  /** Given alone, where there is nothing to do. */
  idle?: Report;
  state?: State;
  /** Where this is given, the state has only the documents of its paths. */
  focus?: Focus;
}

interface Header extends Omit<State, "holdings">, Omit<Holdings, "documents"> {
  version: number;
  epoch: string;
  origin: string;
  settings: string;
}

/**
 * The knowledge base's totals as the sources on this machine left them. Other totals mean that someone
 * else has been at work, which starts a new epoch and so outdates the state of each of those sources.
 */
const Stamp = z.object({
  epoch: z.string(),
  documents: z.number(),
  available: z.number(),
  /** Unknown while documents are being indexed. */
  words: z.number().optional(),
});
export type Totals = Omit<z.infer<typeof Stamp>, "epoch">;

export class StateFile {
  readonly #run: Run;
  readonly #path: string;
  readonly #stampPath: string;
  #epoch: string = randomUUID();
  #unread: Unread | undefined;

  constructor(run: Run, datasetId: string) {
    const folder = join(run.home, "sync", `${datasetId}-${shortHash(run.dify.root)}`);
    this.#run = run;
    this.#path = join(folder, `${shortHash(run.name)}.state`);
    this.#stampPath = join(folder, "stamp.json");
  }

  /** What of the state can still be trusted. */
  async load({ id, totals }: Dataset): Promise<Recollection> {
    const stamp = parseJson(Stamp, (await readIfPresent(this.#stampPath))?.toString());
    if (stamp?.documents !== totals.documents || (stamp.words ?? totals.words) !== totals.words) return {};
    const stored = decodeState<Header>((await readIfPresent(this.#path)) ?? Buffer.alloc(0));
    const { origin, settings } = this.#circumstances();
    const header = stored?.header;
    if (!stored || header?.version !== VERSION || header.epoch !== stamp.epoch || header.origin !== origin) {
      if (stamp.available === totals.available) this.#epoch = stamp.epoch;
      return {};
    }
    const { skips = {}, idle = undefined } = header.settings === settings ? header : {};
    if (idle?.commit === this.#run.origin.commit && stamp.available === totals.available) return { idle };

    const paths = idle && header.regular ? await changedPaths(this.#run.git, idle) : undefined;
    const { documents, unread } = readDocuments(stored.lines, paths);
    const pending = documents.filter(({ status }) => status === "pending");
    await refreshStatuses({ dify: this.#run.dify, id }, pending, totals.documents);
    const finished = pending.filter(({ status }) => status === "available").length;
    if (stamp.available + finished !== totals.available) return {};
    this.#epoch = stamp.epoch;
    this.#unread = unread;
    const holdings = { documents, taken: header.taken, model: header.model };
    return { state: { holdings, skips }, focus: idle && paths && focusOn(paths, documents, idle) };
  }

  async save({ holdings: { documents, ...holdings }, ...state }: State, totals: Totals): Promise<void> {
    const header: Header = {
      version: VERSION,
      epoch: this.#epoch,
      ...this.#circumstances(),
      ...holdings,
      ...state,
    };
    await writeWhole(this.#stampPath, JSON.stringify({ epoch: this.#epoch, ...totals }));
    await writeWhole(this.#path, encodeState(header, documents, this.#unread));
  }

  /** Comes before any write to Dify, so that a run that dies leaves no state to mislead the next. */
  forget(): Promise<void> {
    return remove(this.#path);
  }

  #circumstances(): Pick<Header, "origin" | "settings"> {
    const { origin, source, git } = this.#run;
    const { repo, credentials, ...settings } = source;
    const branch = origin.ref.kind === "branch" ? origin.ref.name : "";
    return {
      origin: shortHash(JSON.stringify([origin.repo, branch, source.hostType])),
      settings: shortHash(JSON.stringify([packageVersion(), git.address.shown, settings])),
    };
  }
}
