import * as z from "zod";

const time = z.iso.datetime();
const amount = z.int().nonnegative();

export const statusSchema = z.enum([
  "queued",
  "running",
  "retrying",
  "paused",
  "completed",
  "failed",
  "cancelled",
]);
export type Status = z.infer<typeof statusSchema>;

export const triggerSchema = z.enum(["schedule", "webhook", "api", "retry"]);
export type Trigger = z.infer<typeof triggerSchema>;

const countsSchema = z.object({
  created: amount,
  updated: amount,
  renamed: amount,
  deleted: amount,
  unchanged: amount,
  skipped: amount,
  failed: amount,
});

export const fileSchema = z.object({
  path: z.string(),
  action: countsSchema.keyof(),
  reason: z.string().optional(),
  from: z.string().optional().describe("The path before a rename."),
  url: z.string().optional().describe("The file's web page, where its host has one."),
});
export type FileView = z.infer<typeof fileSchema>;

const progressSchema = z.object({
  stage: z.enum(["listing", "reading", "sending", "indexing", "deleting"]),
  done: amount,
  total: amount,
});

export const failureSchema = z.object({
  kind: z.string().describe("Such as NetworkError or AuthenticationFailed."),
  message: z.string(),
});
export type Failure = z.infer<typeof failureSchema>;

export const taskSchema = z.object({
  task_id: z.string(),
  source: z.string(),
  status: statusSchema,
  trigger: triggerSchema,
  dry_run: z.boolean(),
  full: z.boolean(),
  attempts: amount.describe("How many times it has been started."),
  created_at: time,
  started_at: time.nullable().describe("When its latest attempt began."),
  finished_at: time.nullable(),
  retry_at: time.nullable().describe("When a retrying task is next due."),
  duration_ms: amount.nullable().describe("Of the latest attempt; while running, the time so far."),
  progress: progressSchema.nullable().describe("Only while running."),
  commit: z.string().nullable(),
  counts: countsSchema.nullable().describe("Only once completed. Files may have failed even so."),
  error: failureSchema.nullable().describe("Why it failed, or is retrying."),
});
export type TaskView = z.infer<typeof taskSchema>;

export const taskReportSchema = taskSchema.extend({
  files: z.array(fileSchema).describe("In order of path. Unchanged files are counted, not listed."),
});
export type TaskReportView = z.infer<typeof taskReportSchema>;

export const sourceSchema = z.object({
  name: z.string(),
  repo: z.string().describe("Without credentials."),
  dataset: z.string(),
  schedule: z.string().describe('An interval such as "5m", a cron line, or "off".'),
  webhook: z.boolean().describe("Whether it has a webhook secret."),
  state: z
    .enum(["new", "fresh", "behind", "failing"])
    .describe(
      "new: never synced. fresh: true to the remote when last asked. " +
        "behind: the remote is known to have moved on. failing: the last sync failed, wholly or for some files.",
    ),
  ref: z.string().nullable().describe("The branch, tag or commit that it follows."),
  commit: z.string().nullable().describe("The commit that the knowledge base mirrors."),
  remote_commit: z.string().nullable().describe("Where the remote stood when last asked."),
  behind_since: time.nullable(),
  last_success_at: time.nullable().describe("The last sync with no failure, idle polls included."),
  last_run_at: time.nullable(),
  last_error: failureSchema.nullable().describe("Only while failing."),
  next_run_at: time.nullable(),
  active: z.array(taskSchema).describe("Its unfinished tasks, oldest first."),
  recent: z.array(taskSchema).describe("Its latest 20 finished tasks, newest first."),
});
export type SourceView = z.infer<typeof sourceSchema>;

const sourceListSchema = z.object({ sources: z.array(sourceSchema) });

export const syncRequestSchema = z.strictObject({
  dry_run: z.boolean().default(false).describe("Reports the plan, and writes nothing."),
  full: z.boolean().default(false).describe("Sends every file again."),
});

export const taskQuerySchema = z.strictObject({
  source: z
    .string()
    .max(200)
    .regex(/^\P{Cc}*$/u, "Holds a control character")
    .optional(),
  status: statusSchema.optional(),
  trigger: triggerSchema.optional(),
  page: z.coerce.number().int().min(1).max(1_000_000).default(1),
  limit: z.coerce.number().int().min(1).max(200).default(20),
});
export type TaskQuery = z.infer<typeof taskQuerySchema>;

const taskListSchema = z.object({
  tasks: z.array(taskSchema).describe("Newest first."),
  page: amount,
  limit: amount,
  total: amount,
  has_more: z.boolean(),
});

const webhookAnswerSchema = z.object({
  task_id: z.string().nullable().describe("Null if the event does not concern the source."),
});

const healthSchema = z.object({ status: z.literal("ok") });

/** Each error's code, and the HTTP status that goes with it. */
export const ERROR_STATUS = {
  invalid_request: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  source_not_found: 404,
  task_not_found: 404,
  invalid_state: 409,
  too_large: 413,
  rate_limited: 429,
  internal_error: 500,
  unavailable: 503,
} as const;
export type ErrorCode = keyof typeof ERROR_STATUS;

export const errorSchema = z.object({
  error: z.enum(Object.keys(ERROR_STATUS) as ErrorCode[]),
  message: z.string(),
});

/** Every route that answers in JSON. The OpenAPI document is made from this. */
export const ROUTES = {
  "GET /api/sources": { summary: "List the sources", status: 200, answer: sourceListSchema },
  "GET /api/sources/{name}": { summary: "Read a source", status: 200, answer: sourceSchema },
  "POST /api/sources/{name}/sync": {
    summary: "Sync a source now",
    body: syncRequestSchema,
    status: 202,
    answer: taskSchema,
  },
  "GET /api/tasks": { summary: "List tasks", query: taskQuerySchema, status: 200, answer: taskListSchema },
  "GET /api/tasks/{id}": { summary: "Read a task and its files", status: 200, answer: taskReportSchema },
  "POST /api/tasks/{id}/pause": { summary: "Pause an unfinished task", status: 200, answer: taskSchema },
  "POST /api/tasks/{id}/resume": { summary: "Resume a paused task", status: 200, answer: taskSchema },
  "POST /api/tasks/{id}/cancel": { summary: "Cancel an unfinished task", status: 200, answer: taskSchema },
  "POST /api/tasks/{id}/retry": {
    summary: "Run a finished task again, as a new task",
    status: 202,
    answer: taskSchema,
  },
  "POST /webhooks/{name}": { summary: "Take a git host's event", status: 202, answer: webhookAnswerSchema },
  "GET /healthz": { summary: "Is the process alive", status: 200, answer: healthSchema },
  "GET /readyz": { summary: "Can it take work", status: 200, answer: healthSchema },
} as const;
