import express, { type ErrorRequestHandler, type Express, Router } from "express";
import { messageOf } from "../../common/errors.ts";
import type { Context } from "../context.ts";
import { guards } from "../guards/guards.ts";
import { statusPage } from "../page/router.ts";
import { apiToken } from "../settings.ts";
import { sourceStates } from "../store/history.ts";
import type { Tasks } from "../tasks/tasks.ts";
import { Refusal, sendError } from "./errors.ts";
import { openApiDocument } from "./openapi.ts";
import { sourceRoutes } from "./sources.ts";
import { taskRoutes } from "./tasks.ts";
import { webhookRoute } from "./webhook.ts";

export function createApp(context: Context, tasks: Tasks, host: string): Express {
  const { store, metrics } = context;
  const guard = guards({ host, token: apiToken, allowedHosts: context.settings.server.allowedHosts });
  const app = express().disable("etag");

  app.use(guard.everywhere);
  app.use(healthRoutes(context, tasks));
  app.post("/webhooks/:name", guard.webhooks, webhookRoute(context, tasks), guard.refusedWebhooks);

  app.use(guard.api);
  app.use("/api/sources", sourceRoutes(context, tasks));
  app.use("/api/tasks", taskRoutes(context, tasks));
  app.get("/api/openapi.json", (_request, response) => response.json(openApiDocument()));
  app.get("/metrics", async (_request, response) => {
    const states = await sourceStates(store.db, [...context.settings.sources.keys()]);
    response.set("Content-Type", metrics.contentType).end(await metrics.render(states));
  });
  app.use(statusPage());

  app.use(({ method, path }, response) => {
    sendError(response, "not_found", `There is no ${method} ${path}. /api/openapi.json lists the routes.`);
  });
  return app.use(answerError(context));
}

function healthRoutes({ store }: Context, tasks: Tasks): Router {
  return Router()
    .get("/healthz", (_request, response) => {
      if (tasks.stuck) throw new Refusal("unavailable", "The scheduler has stopped. Restart the sidecar.");
      response.json({ status: "ok" });
    })
    .get("/readyz", async (_request, response) => {
      if (tasks.draining) throw new Refusal("unavailable", "The sidecar is shutting down.");
      const probe = store.db.selectFrom("sources").select("name").limit(1);
      if (!(await probe.execute().catch(() => false)))
        throw new Refusal("unavailable", "The database does not answer.");
      response.json({ status: "ok" });
    });
}

function answerError({ log }: Context): ErrorRequestHandler {
  return (error, { method, path }, response, _next) => {
    if (response.headersSent) return void response.destroy();
    if (error instanceof Refusal) return sendError(response, error.code, error.message);
    if (error instanceof URIError)
      return sendError(response, "invalid_request", "The path has a broken % escape.");
    log.error({ method, path }, `Cannot answer: ${messageOf(error)}`);
    sendError(response, "internal_error", "The sidecar could not answer. Its log says why.");
  };
}
