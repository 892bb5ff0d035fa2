import { messageOf } from "../../common/errors.ts";
import type { Context } from "../context.ts";
import { notify } from "../notify.ts";
import type { Task } from "../store/tables.ts";
import { attempt, logOutcome } from "./attempt.ts";
import { type Claim, claim, type Findings } from "./claim.ts";
import { keepLease } from "./lease.ts";
import { settle } from "./settle.ts";

/** Runs tasks in this process. */
export class Runner {
  readonly #context: Context;
  readonly #running = new Map<string, AbortController>();
  readonly #notices = new Map<string, Promise<void>>();
  #stopped = false;

  constructor(context: Context) {
    this.#context = context;
  }

  /** Runs the source's next task. Resolves to whether it had one. */
  async runNext(source: string): Promise<boolean> {
    const { store, settings, log } = this.#context;
    try {
      const claimed = settings.sources.has(source) && (await claim(store, source));
      if (claimed) await this.#run(claimed);
      return Boolean(claimed);
    } catch (error) {
      // The lease runs out, and the task is taken up again.
      log.error({ source }, `Cannot record a task: ${messageOf(error)}`);
      return false;
    }
  }

  /** Stops a task at once, if it runs here. Elsewhere it stops at the next renewal of its lease. */
  interrupt({ id }: Task): void {
    this.#running.get(id)?.abort();
  }

  /** Puts every running task back in the queue. */
  interruptAll(): void {
    this.#stopped = true;
    for (const run of this.#running.values()) run.abort();
  }

  async noticesSent(): Promise<void> {
    await Promise.all(this.#notices.values());
  }

  async #run(claimed: Claim): Promise<void> {
    const { store, metrics } = this.#context;
    const { task } = claimed;
    const log = this.#context.log.child({ source: task.source, task_id: task.id, trigger: task.trigger });
    log.debug({ created_at: new Date(task.created_at), attempt: task.attempts }, "Task started");
    const run = new AbortController();
    if (this.#stopped) run.abort();
    this.#running.set(task.id, run);
    const findings: Findings = {};
    const release = keepLease(store, task, findings, run);
    const began = performance.now();
    const outcome = await attempt(this.#context, claimed, { findings, log, signal: run.signal });
    const duration_ms = Math.round(performance.now() - began);
    this.#running.delete(task.id);
    await release();
    const change = await settle(store, claimed, outcome, findings.head);
    if (!task.dry_run) metrics.count(task.source, outcome, duration_ms);
    logOutcome(log.child({ duration_ms }), task, outcome);
    if (!change) return;
    // Sent beside the work, so that a slow receiver holds up no source, yet in order.
    const earlier = this.#notices.get(task.source) ?? Promise.resolve();
    this.#notices.set(
      task.source,
      earlier.then(() => notify(this.#context, task, change)),
    );
  }
}
