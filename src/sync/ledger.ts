import { isKind, messageOf } from "../common/errors.ts";
import type { Dataset } from "../dify/datasets.ts";
import type { Place } from "../dify/documents.ts";
import type { Label } from "./labels.ts";
import type { Owned } from "./owned.ts";
import type { Shortfall } from "./report.ts";
import type { Run } from "./run.ts";

/** After this many faults in a row the trouble is with Dify, not with the files. */
const FAULTS_IN_A_ROW = 16;

/** What the stages that write to Dify work with. */
export interface Job {
  run: Run;
  place: Place;
  dataset: Dataset;
  label(documents: Label[]): Promise<void>;
  ledger: Ledger;
}

/** The source's documents as a plan is carried out, and what went wrong on the way. */
export class Ledger implements Shortfall {
  readonly failures = new Map<string, string>();
  readonly spared = new Set<string>();
  /** By path, the document that has the file's current text, for each file that the run is busy with. */
  readonly standing = new Map<string, Owned>();
  /** False once a request has failed, since Dify may have acted on it all the same. */
  certain = true;
  readonly #before: Owned[];
  /** By id. Nothing stands for a document that was deleted. */
  readonly #changed = new Map<string, Owned | undefined>();
  #faults = 0;

  constructor(before: Owned[]) {
    this.#before = before;
  }

  documents(): Owned[] {
    const changed = [...this.#changed.values()].filter((document) => document !== undefined);
    return changed.concat(this.#before.filter(({ id }) => !this.#changed.has(id)));
  }

  has(id: string): boolean {
    return this.#changed.has(id) || this.#before.some((document) => document.id === id);
  }

  record(document: Owned): void {
    this.#changed.set(document.id, document);
  }

  /** Records a document as the one that has its file's current text. */
  appoint(document: Owned): void {
    this.record(document);
    this.standing.set(document.path, document);
  }

  strike(id: string): void {
    this.#changed.set(id, undefined);
    this.spared.delete(id);
  }

  /** Does work for some files. A failure that may concern only them is recorded, and any other is thrown. */
  async attempt(paths: string[], work: () => Promise<void>): Promise<void> {
    try {
      await work();
      this.#faults = 0;
    } catch (error) {
      const passing = isKind(error, "NetworkError") && ++this.#faults < FAULTS_IN_A_ROW;
      if (!passing && !isKind(error, "DifyRefused", "DifyNotFound")) throw error;
      this.certain = false;
      for (const path of paths) this.failures.set(path, messageOf(error));
    }
  }
}
