import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { ACTIONS } from "../sync/report.ts";
import type { SourceState } from "./store/history.ts";
import type { Outcome } from "./tasks/settle.ts";

const OUTCOMES = ["completed", "partial", "retrying", "failed", "interrupted"] as const;

/** Gauges are read from the store, so all sidecars agree on them. Counters are this process's own. */
export class Metrics {
  readonly #registry = new Registry();
  readonly contentType = this.#registry.contentType;

  readonly #lastSuccess = new Gauge(
    this.#describe("last_success_timestamp_seconds", "When a sync last ended with no failure; 0 if never."),
  );
  readonly #lag = new Gauge(this.#describe("lag_seconds", "How long the remote has been known to be ahead."));
  readonly #failing = new Gauge(this.#describe("failing", "1 if the last sync failed, wholly or in part."));
  readonly #depth = new Gauge(this.#describe("queue_depth", "Tasks that are queued or waiting for a retry."));
  readonly #runs = new Counter(this.#describe("runs_total", "Attempts, by how they ended.", "outcome"));
  readonly #files = new Counter(
    this.#describe("files_total", "Files, by what a run did with them.", "action"),
  );
  readonly #duration = new Histogram({
    ...this.#describe("run_duration_seconds", "How long attempts took."),
    buckets: [0.1, 0.5, 2, 10, 60, 300, 1800],
  });

  constructor() {
    collectDefaultMetrics({ register: this.#registry });
  }

  #describe(name: string, help: string, ...labels: string[]) {
    return { name: `dify_git_${name}`, help, labelNames: ["source", ...labels], registers: [this.#registry] };
  }

  count(source: string, outcome: Outcome, durationMs: number): void {
    const counts = outcome.status === "completed" ? outcome.report.counts : undefined;
    this.#runs.inc({ source, outcome: counts?.failed ? "partial" : outcome.status });
    this.#duration.observe({ source }, durationMs / 1000);
    for (const action of ACTIONS) this.#files.inc({ source, action }, counts?.[action] ?? 0);
  }

  render(sources: SourceState[]): Promise<string> {
    const now = Date.now();
    for (const gauge of [this.#lastSuccess, this.#lag, this.#failing, this.#depth]) gauge.reset();
    for (const { row, unfinished } of sources) {
      const source = row.name;
      const waiting = unfinished.filter(({ status }) => status === "queued" || status === "retrying");
      this.#lastSuccess.set({ source }, (row.last_success_at ?? 0) / 1000);
      this.#lag.set({ source }, (now - (row.behind_since ?? now)) / 1000);
      this.#failing.set({ source }, row.error ? 1 : 0);
      this.#depth.set({ source }, waiting.length);
      // Prometheus sees no increase in a counter that first appears at 1.
      for (const outcome of OUTCOMES) this.#runs.inc({ source, outcome }, 0);
    }
    return this.#registry.metrics();
  }
}
