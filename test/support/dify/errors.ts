/** An answer in Dify's error format. Anything else thrown by a route is a bug in the stand-in. */
export class Refusal extends Error {
  status;
  code;

  constructor(status, code, message) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

export const invalid = (message) => new Refusal(400, "invalid_param", message);
export const notFound = (message) => new Refusal(404, "not_found", message);
export const crash = () => new Refusal(500, "unknown", "Internal Server Error");

/** Ends one document's indexing; its message becomes the document's `error`. */
export class IndexingFailure extends Error {}
