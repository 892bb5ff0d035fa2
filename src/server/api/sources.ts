import { Router } from "express";
import type { Context } from "../context.ts";
import { finishedTasks, sourceStates } from "../store/history.ts";
import type { Tasks } from "../tasks/tasks.ts";
import { Refusal } from "./errors.ts";
import { sourceNamed, valid } from "./inputs.ts";
import { type SourceView, syncRequestSchema } from "./schemas.ts";
import { sourceView, taskView } from "./views.ts";

const RECENT_TASKS = 20;

export function sourceRoutes(context: Context, tasks: Tasks): Router {
  const { db } = context.store;

  async function viewsOf(names: string[]): Promise<SourceView[]> {
    const { sources } = context.settings;
    const views = [];
    for (const state of await sourceStates(db, names)) {
      const summary = sources.get(state.row.name);
      if (summary)
        views.push(sourceView(summary, state, await finishedTasks(db, state.row.name, RECENT_TASKS)));
    }
    return views;
  }

  return Router()
    .get("/", async (_request, response) => {
      response.json({ sources: await viewsOf([...context.settings.sources.keys()]) });
    })
    .get("/:name", async ({ params }, response) => {
      sourceNamed(context, params.name);
      response.json((await viewsOf([params.name]))[0]);
    })
    .post("/:name/sync", async ({ params, query, body }, response) => {
      sourceNamed(context, params.name);
      // Ignored, `?dry_run=true` would start a real sync.
      if (Object.keys(query).length > 0)
        throw new Refusal("invalid_request", "Send the options as a JSON body.");
      const { dry_run, full } = valid(syncRequestSchema, body ?? {});
      response
        .status(202)
        .json(taskView(await tasks.add(params.name, { trigger: "api", dryRun: dry_run, full })));
    });
}
