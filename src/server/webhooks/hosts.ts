import * as z from "zod";
import type { HostType } from "../../git/hosts.ts";
import { payloadOf } from "./delivery.ts";
import {
  basicAuthentication,
  giteeSignature,
  type Proof,
  secretIn,
  signatureIn,
  standardSignature,
} from "./proofs.ts";

interface Host {
  /** Any one of them is enough. */
  proofs: Proof[];
  /** Marks a delivery that only tests the connection. */
  ping?: [header: string, value: string];
  /** Reads the full names of the refs that an event moved. Nothing else is ever read from a payload. */
  moved: z.ZodType<string[]>;
}

const fullName = z.string().startsWith("refs/");
const shortName = z.object({ type: z.enum(["branch", "tag"]), name: z.string() });
const inFull = ({ type, name }: z.infer<typeof shortName>) =>
  `refs/${type === "tag" ? "tags" : "heads"}/${name}`;

const push = z.object({ ref: fullName }).transform(({ ref }) => [ref]);
const createOrDelete = z
  .object({ ref: z.string(), ref_type: shortName.shape.type })
  .transform(({ ref, ref_type }) => [inFull({ type: ref_type, name: ref })]);

export const HOSTS: Record<HostType, Host> = {
  github: {
    proofs: [signatureIn("x-hub-signature-256", "sha256=")],
    ping: ["x-github-event", "ping"],
    moved: push.or(createOrDelete),
  },
  gitlab: { proofs: [secretIn("x-gitlab-token"), standardSignature], moved: push },
  gitea: {
    // Of a form, GitHub signs the whole body, but Gitea and Forgejo only the JSON inside it.
    proofs: [
      signatureIn("x-gitea-signature", "", payloadOf),
      signatureIn("x-forgejo-signature", "", payloadOf),
    ],
    moved: push.or(createOrDelete),
  },
  gitee: { proofs: [secretIn("x-gitee-token"), giteeSignature], ping: ["x-gitee-ping", "true"], moved: push },
  bitbucket: {
    proofs: [signatureIn("x-hub-signature", "sha256=")],
    // A new ref has no `old`, and a deleted one no `new`.
    moved: z
      .object({
        push: z.object({ changes: z.object({ old: shortName.nullish(), new: shortName.nullish() }).array() }),
      })
      .transform(({ push }) =>
        push.changes.flatMap((change) => [change.old, change.new].flatMap((ref) => (ref ? inFull(ref) : []))),
      ),
  },
  "bitbucket-server": {
    proofs: [signatureIn("x-hub-signature", "sha256="), basicAuthentication],
    ping: ["x-event-key", "diagnostics:ping"],
    moved: z
      .object({ changes: z.object({ refId: fullName }).array() })
      .transform(({ changes }) => changes.map(({ refId }) => refId)),
  },
  azure: {
    proofs: [basicAuthentication],
    moved: z
      .object({ resource: z.object({ refUpdates: z.object({ name: fullName }).array() }) })
      .transform(({ resource }) => resource.refUpdates.map(({ name }) => name)),
  },
};
