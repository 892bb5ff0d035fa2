import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../common/errors.ts";
import type { Context } from "../context.ts";
import type { Queue } from "../queue/queue.ts";
import { forgetTasksBefore } from "../store/history.ts";
import { inTurn, type Store, updateSource } from "../store/store.ts";
import { sourcesWithWork } from "./claim.ts";
import { addTask } from "./request.ts";
import { DAY_MS, nextRun, type Timing } from "./schedule.ts";

const TICK_MS = 1000;
const FORGET_EVERY_MS = 3_600_000;
/** Longer than any query may take. */
const STUCK_AFTER_MS = 120_000;

/** Fires schedules, and tells the queue of every task that is due, including any that it has lost. */
export class Scheduler {
  readonly #context: Context;
  readonly #queue: Queue;
  #tickedAt = Date.now();
  #forgotAt = 0;

  constructor(context: Context, queue: Queue) {
    this.#context = context;
    this.#queue = queue;
  }

  get stuck(): boolean {
    return Date.now() - this.#tickedAt > STUCK_AFTER_MS;
  }

  async run(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const wakeAt = await this.#tick().catch((error) => {
        this.#context.log.error(`Cannot schedule: ${messageOf(error)}`);
        return Infinity;
      });
      this.#tickedAt = Date.now();
      await sleep(Math.max(0, Math.min(TICK_MS, wakeAt - Date.now())), undefined, { signal }).catch(() => {});
    }
  }

  /** Resolves to when a schedule is next due. */
  async #tick(): Promise<number> {
    const { store, settings } = this.#context;
    const soon = await store.db
      .selectFrom("sources")
      .select(["name", "next_run_at"])
      .where("next_run_at", "<=", Date.now() + TICK_MS)
      .orderBy("next_run_at")
      .execute();
    let wakeAt = Infinity;
    for (const { name, next_run_at } of soon) {
      const timing = settings.sources.get(name);
      if (!timing) continue;
      const next = (next_run_at ?? 0) > Date.now() ? next_run_at : await fire(store, name, timing);
      wakeAt = Math.min(wakeAt, next ?? Infinity);
    }
    await this.#queue.wake((await sourcesWithWork(store)).filter((name) => settings.sources.has(name)));
    if (Date.now() - this.#forgotAt > FORGET_EVERY_MS) {
      this.#forgotAt = Date.now();
      const keptMs = Math.round(settings.server.historyDays * DAY_MS);
      await forgetTasksBefore(store.db, Math.max(0, Date.now() - keptMs));
    }
    return wakeAt;
  }
}

/** Of all the sidecars that see a run come due, the first moves it on and adds the task. */
function fire(store: Store, name: string, timing: Timing): Promise<number | null> {
  return inTurn(store, name, async (turn) => {
    if ((turn.source.next_run_at ?? Infinity) > turn.now) return turn.source.next_run_at;
    const next_run_at = nextRun(timing, turn.now);
    await updateSource(turn, { next_run_at });
    await addTask(turn, { trigger: "schedule" });
    return next_run_at;
  });
}
