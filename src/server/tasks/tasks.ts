import { messageOf } from "../../common/errors.ts";
import type { Context } from "../context.ts";
import type { Queue, Work } from "../queue/queue.ts";
import { inTurn } from "../store/store.ts";
import type { Task } from "../store/tables.ts";
import { addTask, type Move, moveTask, type Request } from "./request.ts";
import { Runner } from "./runner.ts";
import { Scheduler } from "./scheduler.ts";

/** Joins the store, the queue, the scheduler and the runner. */
export class Tasks {
  readonly #context: Context;
  readonly #runner: Runner;
  readonly #queue: Queue;
  readonly #scheduler: Scheduler;
  readonly #draining = new AbortController();
  #scheduling: Promise<void> | undefined;

  private constructor(context: Context, runner: Runner, queue: Queue) {
    this.#context = context;
    this.#runner = runner;
    this.#queue = queue;
    this.#scheduler = new Scheduler(context, queue);
  }

  static async open(context: Context, openQueue: (work: Work) => Promise<Queue>): Promise<Tasks> {
    const runner = new Runner(context);
    const queue = await openQueue(async (source) => {
      // One task a turn: a busy source goes to the back of the queue.
      if (await runner.runNext(source)) tasks.#wake(source);
    });
    const tasks = new Tasks(context, runner, queue);
    return tasks;
  }

  get draining(): boolean {
    return this.#draining.signal.aborted;
  }

  get stuck(): boolean {
    return this.#scheduler.stuck;
  }

  /** Starts work, or goes on with it under new settings. */
  run(): void {
    if (this.draining) return;
    this.#queue.setConcurrency(this.#context.settings.server.concurrency);
    this.#scheduling ??= this.#scheduler.run(this.#draining.signal);
  }

  /** Once this resolves, the task will run, whatever becomes of this process. */
  async add(source: string, request: Request): Promise<Task> {
    const task = await inTurn(this.#context.store, source, (turn) => addTask(turn, request));
    this.#wake(source);
    return task;
  }

  async move(task: Task, move: Move): Promise<Task> {
    const moved = await moveTask(this.#context.store, task, move);
    if (move !== "resume") this.#runner.interrupt(task);
    this.#wake(task.source);
    return moved;
  }

  /** Starts nothing more, and lets running tasks finish until `patience` aborts. Then they are queued again. */
  async drain(patience: AbortSignal): Promise<void> {
    this.#draining.abort();
    if (patience.aborted) this.#runner.interruptAll();
    patience.addEventListener("abort", () => this.#runner.interruptAll());
    await Promise.all([this.#scheduling, this.#queue.drain()]);
    await this.#runner.noticesSent();
  }

  close(): Promise<void> {
    return this.#queue.close();
  }

  /** If this fails, the scheduler's next tick makes up for it. */
  #wake(source: string): void {
    this.#queue.wake([source]).catch((error) => this.#context.log.warn(`Cannot queue: ${messageOf(error)}`));
  }
}
