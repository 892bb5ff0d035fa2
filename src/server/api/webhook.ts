import type { RequestHandler } from "express";
import type { Context } from "../context.ts";
import type { Tasks } from "../tasks/tasks.ts";
import { concerns } from "../webhooks/events.ts";
import { verifyWebhook } from "../webhooks/verify.ts";
import { Refusal } from "./errors.ts";
import { sourceNamed } from "./inputs.ts";
import { refOf } from "./views.ts";

/** The route names the source, so the addresses in a payload are neither compared nor fetched. */
export function webhookRoute(context: Context, tasks: Tasks): RequestHandler<{ name: string }> {
  return async ({ params: { name }, headers, body }, response) => {
    sourceNamed(context, name);
    const { source, webhookSecret } = await context.settings.config.source(name);
    if (!webhookSecret || !verifyWebhook({ headers, body }, webhookSecret)) {
      throw new Refusal(
        "unauthorized",
        "The secret is wrong or missing. It must be the source's webhook_secret.",
      );
    }
    const row = await context.store.db
      .selectFrom("sources")
      .select("ref")
      .where("name", "=", name)
      .executeTakeFirstOrThrow();
    const wanted = concerns({ headers, body }, { ref: refOf(row), branch: source.branch, tag: source.tag });
    const task = wanted ? await tasks.add(name, { trigger: "webhook" }) : undefined;
    response.status(202).json({ task_id: task?.id ?? null });
  };
}
