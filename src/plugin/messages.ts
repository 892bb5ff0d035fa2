import * as z from "zod";

/** What the daemon sends. The payload is read later, so that a bad one is answered in its session. */
export const DaemonLine = z.object({
  session_id: z.string().min(1).max(128),
  event: z.enum(["request", "backwards_response"]),
  data: z.unknown().optional(),
});

const Fields = z
  .record(z.string(), z.unknown())
  .nullish()
  .transform((fields) => fields ?? {});

export const Request = z.object({
  action: z.string(),
  credentials: Fields,
  datasource_parameters: Fields,
});
export type Request = z.infer<typeof Request>;

/** The daemon answers a call of ours with `response` or `error`, and then with `end`. */
export const Answer = z.object({
  backwards_request_id: z.string(),
  event: z.enum(["response", "error", "end"]),
  message: z.string().catch(""),
  data: z.object({ data: z.unknown() }).nullable().catch(null),
});
export type Answer = z.infer<typeof Answer>;

export type Reply = { type: "stream" | "error" | "invoke" | "end"; data: object };
