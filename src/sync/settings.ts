import type { Log } from "../common/log.ts";
import type { LeaveOut } from "../content/document/leave-out.ts";
import type { Shape } from "../content/document/shape.ts";
import type { Selection } from "../content/selection.ts";
import type { DifyAccess } from "../dify/access.ts";
import type { Form } from "../dify/datasets.ts";
import type { GitAccess } from "../git/client.ts";
import type { Credentials } from "../git/credentials.ts";
import type { HostType, RefName } from "../git/hosts.ts";

/** What to mirror, and where to. */
export interface Source extends Selection, Partial<Pick<Shape, "chunking" | "chunkSize" | "images">> {
  /** An HTTPS or SSH address, or a local path. */
  repo: string;
  /** A knowledge base's name or id. A missing name is created. */
  dataset: string;
  /** Marks the source's documents. By default the repository's last path segment. */
  name?: string;
  /** A branch, tag or commit. By default `main`, or else the remote's default branch. */
  branch?: string;
  /** A semver range. The newest tag in it is used instead of a branch. */
  tag?: string;
  credentials?: Credentials;
  /** Which software the git host runs, where its name does not tell. Links to files need it. */
  hostType?: HostType;
  /** Kinds of file to send although they are left out by default. */
  allow?: LeaveOut[];
  /** The form to give a knowledge base that is new or empty. */
  form?: Form;
  /** How many documents one run may delete: a count, or a share such as `80%`. */
  maxDelete?: number | string;
  /** Values for the input fields of a pipeline knowledge base. */
  pipelineInputs?: Record<string, string | number | boolean>;
  /** Seconds to go on waiting while Dify finishes no document. */
  indexTimeout?: number;
}

export interface Progress {
  stage: "listing" | "reading" | "sending" | "indexing" | "deleting";
  done: number;
  total: number;
}

/** What the remote answered. */
export interface Head {
  commit: string;
  ref: RefName;
  /** A file's web page, where the host has one. */
  pageOf(path: string): string | undefined;
}

export interface CheckOptions extends GitAccess {
  dify: DifyAccess;
  log?: Log;
  onProgress?: (progress: Progress) => void;
  /** @internal */
  onHead?: (head: Head) => void;
}

export interface SyncOptions extends CheckOptions {
  /** Returns the plan, and writes nothing. */
  dryRun?: boolean;
  /** Sends every file again. */
  full?: boolean;
  /** Lists the knowledge base even if local state says that nothing has changed there. */
  compare?: boolean;
  /** Whether to wait until Dify has indexed what was sent. True by default. */
  wait?: boolean;
}
