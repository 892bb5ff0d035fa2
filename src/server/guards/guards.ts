import { type ErrorRequestHandler, type RequestHandler, Router } from "express";
import { LIMITS } from "../../common/limits.ts";
import { Refusal } from "../api/errors.ts";
import { Allowance } from "./allowance.ts";
import { jsonBody, webhookBody } from "./bodies.ts";
import { safeHeaders } from "./headers.ts";
import { isLoopback } from "./listen.ts";
import { knownNamesOnly, ownPagesOnly } from "./other-sites.ts";
import { requireToken, type Token } from "./token.ts";

export { refuseUnsafeListen } from "./listen.ts";

interface GuardOptions {
  /** The address that the sidecar listens on. */
  host: string;
  token: Token;
  /** The names that it answers to, beside `localhost` and bare addresses. */
  allowedHosts?: readonly string[];
}

interface Guards {
  /** Goes before every route. */
  everywhere: RequestHandler;
  /** Goes before all but the health and webhook routes. Parses a JSON body, if there is one. */
  api: RequestHandler;
  /** Goes before the webhook route. Leaves the body as a Buffer. */
  webhooks: RequestHandler;
  /** Goes after the webhook route, which throws a `Refusal` at a sender without the secret. */
  refusedWebhooks: ErrorRequestHandler;
}

export function guards({ host, token, allowedHosts = [] }: GuardOptions): Guards {
  return {
    everywhere: safeHeaders,
    api: Router().use(
      knownNamesOnly(allowedHosts, token),
      ownPagesOnly,
      requireToken(token, { optional: isLoopback(host) }),
      // After the token, so that strangers behind the same proxy cannot use up its holder's turns.
      limitRequests(),
      jsonBody,
    ),
    webhooks: webhookBody(),
    refusedWebhooks: limitRefusals(),
  };
}

function limitRequests(): RequestHandler {
  const requests = new Allowance(LIMITS.requestsPerTenSeconds, 10);
  return (request, response, next) =>
    requests.take(request) ? next() : requests.refuse(response, "requests");
}

/** Only refusals count. A host's addresses are shared by all its users, so none is ever locked out. */
function limitRefusals(): ErrorRequestHandler {
  const refusals = new Allowance(LIMITS.wrongSecretsPerMinute, 60);
  return (error, request, response, next) => {
    const isStranger = error instanceof Refusal && ["unauthorized", "source_not_found"].includes(error.code);
    if (isStranger && !refusals.take(request)) refusals.refuse(response, "refused deliveries");
    else next(error);
  };
}
