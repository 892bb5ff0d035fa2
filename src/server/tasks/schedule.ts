import { Cron } from "croner";
import { type Schedule, UNIT_MS } from "../../config/schedule.ts";

/** When a source runs by itself. */
export interface Timing {
  schedule: Schedule;
  /** Whether it takes webhooks. */
  webhook: boolean;
}

export const DAY_MS = UNIT_MS.d;

/** An interval starts at once. A cron line waits for its time. */
export function firstRun(timing: Timing, now: number): number | null {
  return timing.schedule !== "off" && "everyMs" in timing.schedule ? now : nextRun(timing, now);
}

export function nextRun({ schedule, webhook }: Timing, now: number): number | null {
  if (schedule === "off" && !webhook) return null;
  // Hosts lose events, and no event tells of a change made in Dify. The hour spares a daily line a twin run.
  const scheduled = nextBy(schedule, now) ?? Infinity;
  return scheduled <= now + DAY_MS + UNIT_MS.h ? scheduled : now + DAY_MS;
}

function nextBy(schedule: Schedule, now: number): number | null {
  if (schedule === "off") return null;
  if ("cron" in schedule) return new Cron(schedule.cron).nextRun(new Date(now))?.getTime() ?? null;
  // A tenth either way, so that sources that started together drift apart.
  return now + Math.round(schedule.everyMs * (0.9 + Math.random() * 0.2));
}

export function describeSchedule(schedule: Schedule): string {
  if (schedule === "off") return schedule;
  if ("cron" in schedule) return schedule.cron;
  const [unit, size] = Object.entries(UNIT_MS).find(([, ms]) => schedule.everyMs % ms === 0) ?? [
    "s",
    UNIT_MS.s,
  ];
  return `${schedule.everyMs / size}${unit}`;
}

/** The wait before a retry: 1 to 2 seconds, then twice as long each time, up to five minutes. */
export function backoffMs(faults: number): number {
  return Math.round(Math.min(2000 * 2 ** faults, 5 * UNIT_MS.m) * (0.5 + Math.random() / 2));
}
