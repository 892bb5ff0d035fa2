import type { RequestHandler } from "express";
import { LIMITS } from "../../common/limits.ts";
import { sendError } from "../api/errors.ts";
import { basicPassword, headerBytes, sameSecret } from "../credentials.ts";
import { Allowance } from "./allowance.ts";

/** Gives the token now in force. */
export type Token = () => Promise<string | undefined>;

/** A random token of this length cannot be guessed at any rate. */
const UNGUESSABLE_LENGTH = 20;

/** Basic makes a browser ask. Unlike a cookie, its answer is not sent to the host's other ports. */
const CHALLENGES = ['Basic realm="dify-git", charset="UTF-8"', 'Bearer realm="dify-git"'];

const HOW =
  'Send DIFY_GIT_API_TOKEN as "Authorization: Bearer <token>". In a browser, give it as the password.';

/** Asks for the token if there is one. `optional` lets everyone in if there has never been one. */
export function requireToken(token: Token, { optional }: { optional: boolean }): RequestHandler {
  const guesses = new Allowance(LIMITS.wrongSecretsPerMinute, 60);
  let required = !optional;
  return async (request, response, next) => {
    const expected = (await token())?.trim();
    if (!expected && !required) return next();
    // A file that is being replaced can be empty for a moment, which must not open the door.
    required = true;
    if (!expected)
      return sendError(response, "unavailable", "The token is empty. Check DIFY_GIT_API_TOKEN_FILE.");

    // Only a lock-out stops guessing, but behind a proxy it hits everyone. A long token needs none.
    const lockedOut = expected.length < UNGUESSABLE_LENGTH && guesses.isSpent(request);
    const offered = offeredToken(request.get("authorization"));
    if (offered && !lockedOut && sameSecret(offered, expected)) return next();
    if (offered && !guesses.take(request)) return guesses.refuse(response, "wrong tokens");
    response.set("WWW-Authenticate", CHALLENGES);
    sendError(response, "unauthorized", `The token is ${offered ? "wrong" : "missing"}. ${HOW}`);
  };
}

function offeredToken(authorization = ""): Buffer | undefined {
  const bearer = /^Bearer +(.+)/i.exec(authorization)?.[1];
  return bearer ? headerBytes(bearer) : basicPassword(authorization);
}
