import * as z from "zod";
import type { Context } from "../context.ts";
import type { SourceSummary } from "../settings.ts";
import { findTask } from "../store/history.ts";
import type { Task } from "../store/tables.ts";
import { Refusal } from "./errors.ts";

export function valid<T>(schema: z.ZodType<T>, input: unknown): T {
  const { data, error } = schema.safeParse(input);
  if (!error) return data;
  const faults = error.issues.map(({ path, message }) => [...path, message].join(": "));
  throw new Refusal("invalid_request", `${faults.join("; ")}.`);
}

export function sourceNamed({ settings }: Context, name: string): SourceSummary {
  const source = settings.sources.get(name);
  if (source) return source;
  throw new Refusal(
    "source_not_found",
    `There is no source "${name}". Check the name, or add it and reload.`,
  );
}

export async function taskWithId({ store }: Context, id: string): Promise<Task> {
  const task = z.uuid().safeParse(id).success && (await findTask(store.db, id));
  if (task) return task;
  throw new Refusal("task_not_found", `There is no task "${id}". Old tasks and idle polls are not kept.`);
}
