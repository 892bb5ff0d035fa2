import { Router } from "express";
import type { Context } from "../context.ts";
import { filesOf, listTasks } from "../store/history.ts";
import type { Tasks } from "../tasks/tasks.ts";
import { Refusal } from "./errors.ts";
import { sourceNamed, taskWithId, valid } from "./inputs.ts";
import { taskQuerySchema } from "./schemas.ts";
import { taskView } from "./views.ts";

export function taskRoutes(context: Context, tasks: Tasks): Router {
  const { db } = context.store;
  const router = Router();

  router.get("/", async (request, response) => {
    const query = valid(taskQuerySchema, request.query);
    const { page, limit } = query;
    const { tasks: found, total } = await listTasks(db, query);
    response.json({ tasks: found.map(taskView), page, limit, total, has_more: page * limit < total });
  });

  router.get("/:id", async ({ params }, response) => {
    const task = await taskWithId(context, params.id);
    response.json({ ...taskView(task), files: await filesOf(db, task) });
  });

  for (const move of ["pause", "resume", "cancel"] as const) {
    router.post(`/:id/${move}`, async ({ params }, response) => {
      response.json(taskView(await tasks.move(await taskWithId(context, params.id), move)));
    });
  }

  router.post("/:id/retry", async ({ params }, response) => {
    const { source, status, finished_at, dry_run, full } = await taskWithId(context, params.id);
    if (!finished_at) throw new Refusal("invalid_state", `Cannot retry a task that is ${status}.`);
    sourceNamed(context, source);
    const again = await tasks.add(source, {
      trigger: "retry",
      dryRun: Boolean(dry_run),
      full: Boolean(full),
    });
    response.status(202).json(taskView(again));
  });

  return router;
}
