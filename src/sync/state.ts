// A cache of what the knowledge base holds. Whatever is missing, damaged or outdated here is listed anew.
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import * as z from "zod";
import { readIfPresent, remove, writeWhole } from "../common/files.ts";
import { sha256, shortHash } from "../common/hash.ts";
import { parseJson } from "../common/json.ts";
import { packageVersion } from "../common/package.ts";
import type { Skip } from "../content/skips.ts";
import type { Dataset } from "../dify/datasets.ts";
import type { Holdings } from "./owned.ts";
import type { Report } from "./report.ts";
import type { Run } from "./run.ts";
import { refreshStatuses } from "./statuses.ts";

const VERSION = 1;

export interface State {
  holdings: Holdings;
  /** Files that were read and skipped, by `skipKey`. */
  skips: Record<string, Skip>;
  /** What another run at the same commit would report, if it would have nothing to do. */
  idle?: Report;
}

interface Stored extends State {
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

  constructor(run: Run, datasetId: string) {
    const folder = join(run.home, "sync", `${datasetId}-${shortHash(run.dify.root)}`);
    this.#run = run;
    this.#path = join(folder, `${shortHash(run.name)}.state`);
    this.#stampPath = join(folder, "stamp.json");
  }

  /** The state, if it can still be trusted. */
  async load({ id, totals }: Dataset): Promise<State | undefined> {
    const stamp = parseJson(Stamp, (await readIfPresent(this.#stampPath))?.toString());
    if (stamp?.documents !== totals.documents || (stamp.words ?? totals.words) !== totals.words)
      return undefined;
    const stored = await this.#read();
    const { origin, settings } = this.#circumstances();
    const usable = stored?.epoch === stamp.epoch && stored.origin === origin ? stored : undefined;

    const pending = usable?.holdings.documents.filter(({ status }) => status === "pending") ?? [];
    await refreshStatuses({ dify: this.#run.dify, id }, pending, totals.documents);
    const finished = pending.filter(({ status }) => status === "available").length;
    if (stamp.available + finished !== totals.available) return undefined;
    this.#epoch = stamp.epoch;
    return usable && (usable.settings === settings ? usable : { holdings: usable.holdings, skips: {} });
  }

  async save(state: State, totals: Totals): Promise<void> {
    const stored: Stored = { version: VERSION, epoch: this.#epoch, ...this.#circumstances(), ...state };
    const json = JSON.stringify(stored);
    await writeWhole(this.#stampPath, JSON.stringify({ epoch: this.#epoch, ...totals }));
    await writeWhole(this.#path, [sha256(json), "\n", json]);
  }

  /** Comes before any write to Dify, so that a run that dies leaves no state to mislead the next. */
  forget(): Promise<void> {
    return remove(this.#path);
  }

  /** The checksum finds more kinds of damage than a schema would, and far sooner. */
  async #read(): Promise<Stored | undefined> {
    const bytes = await readIfPresent(this.#path);
    const json = bytes?.subarray(65);
    const intact = json && bytes?.toString("latin1", 0, 64) === sha256(json);
    const stored: Stored | undefined = intact ? JSON.parse(json.toString()) : undefined;
    return stored?.version === VERSION ? stored : undefined;
  }

  #circumstances(): Pick<Stored, "origin" | "settings"> {
    const { origin, source, git } = this.#run;
    const { repo, credentials, ...settings } = source;
    const branch = origin.ref.kind === "branch" ? origin.ref.name : "";
    return {
      origin: shortHash(JSON.stringify([origin.repo, branch, source.hostType])),
      settings: shortHash(JSON.stringify([packageVersion(), git.address.shown, settings])),
    };
  }
}
