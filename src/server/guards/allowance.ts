import type { Request, Response } from "express";
import { sendError } from "../api/errors.ts";

/** How often each address may do something in a period. All counts are forgotten when the period ends. */
export class Allowance {
  readonly #most: number;
  readonly #periodMs: number;
  readonly #used = new Map<string | undefined, number>();
  #endsAt = 0;

  constructor(most: number, seconds: number) {
    this.#most = most;
    this.#periodMs = seconds * 1000;
  }

  isSpent(request: Request): boolean {
    if (performance.now() >= this.#endsAt) this.#used.clear();
    return (this.#used.get(addressOf(request)) ?? 0) >= this.#most;
  }

  /** Uses one turn, if one is left. */
  take(request: Request): boolean {
    if (this.isSpent(request)) return false;
    if (this.#used.size === 0) this.#endsAt = performance.now() + this.#periodMs;
    this.#used.set(addressOf(request), (this.#used.get(addressOf(request)) ?? 0) + 1);
    return true;
  }

  refuse(response: Response, what: string): void {
    const seconds = Math.max(1, Math.ceil((this.#endsAt - performance.now()) / 1000));
    response.set("Retry-After", String(seconds));
    sendError(response, "rate_limited", `Too many ${what} from this address. Try again in ${seconds} s.`);
  }
}

/** Not X-Forwarded-For, in which a sender can write anything. */
const addressOf = (request: Request) => request.socket.remoteAddress;
