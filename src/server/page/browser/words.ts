import type { FileView, TaskView, Trigger } from "../../api/schemas.ts";
import { now } from "./api.ts";

export type Action = FileView["action"];

/** What needs a look comes first. */
export const ACTIONS: Action[] = [
  "failed",
  "created",
  "updated",
  "renamed",
  "deleted",
  "skipped",
  "unchanged",
];

export const TRIGGERS: Record<Trigger, string> = {
  schedule: "Schedule",
  webhook: "Push",
  api: "Manual",
  retry: "Run again",
};

export const number = (amount: number) => amount.toLocaleString("en");
export const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);
export const shortCommit = (commit: string) => commit.slice(0, 7);

export function duration(ms: number): string {
  if (ms < 950) return `${Math.round(ms)} ms`;
  return ms < 9950 ? `${(ms / 1000).toFixed(1)} s` : span(ms);
}

function span(ms: number): string {
  const seconds = Math.round(ms / 1000);
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min`;
  return seconds < 48 * 3600 ? `${Math.floor(seconds / 3600)} h` : `${Math.floor(seconds / 86_400)} days`;
}

export function ago(time: string): string {
  const ms = now() - Date.parse(time);
  return ms < 10_000 ? "just now" : `${span(ms)} ago`;
}

export function due(time: string): string {
  const ms = Date.parse(time) - now();
  return ms < 1000 ? "now" : `in ${span(ms)}`;
}

export function scheduleWords(schedule: string): string {
  if (schedule === "off") return "Off";
  return /^\d[\d.]*[a-z]/.test(schedule) ? `Every ${schedule}` : schedule;
}

/** Such as "1 failed, 3 updated". */
export function changes({ counts }: TaskView): string {
  if (!counts) return "";
  const made = ACTIONS.filter((action) => action !== "unchanged" && counts[action] > 0);
  return made.map((action) => `${number(counts[action])}\u00a0${action}`).join(", ") || "No changes";
}

export function isFound(typed: string, ...texts: (string | null | undefined)[]): boolean {
  const wanted = typed.trim().toLowerCase();
  return texts.some((text) => text?.toLowerCase().includes(wanted));
}
