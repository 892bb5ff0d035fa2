import type { Delivery } from "./delivery.ts";
import { HOSTS } from "./hosts.ts";

const PROOFS = Object.values(HOSTS).flatMap(({ proofs }) => proofs);

/** Whether the sender knows the secret. Any host's proof will do: an address does not always tell the host. */
export function verifyWebhook(delivery: Delivery, secret: string): boolean {
  return secret !== "" && PROOFS.some((proves) => proves(delivery, secret));
}
