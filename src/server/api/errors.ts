import type { Response } from "express";
import { ERROR_STATUS, type ErrorCode } from "./schemas.ts";

export function sendError(response: Response, error: ErrorCode, message: string): void {
  response.status(ERROR_STATUS[error]).json({ error, message });
}

/** A request that is turned down. Thrown from a route, it becomes the answer. */
export class Refusal extends Error {
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}
