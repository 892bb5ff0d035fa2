import { Cron } from "croner";

export type Schedule = { everyMs: number } | { cron: string } | "off";

/** The largest comes first. */
export const UNIT_MS = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000 };

/** Reads `30s`, `5m`, `1h30m`, a cron line or `off`. Nothing if it is none of these. */
export function parseSchedule(typed: string): Schedule | undefined {
  const text = typed.trim().toLowerCase();
  if (text === "off") return "off";
  if (/^(\d{1,6} ?[smhd] ?){1,4}$/.test(text)) {
    const parts = [...text.matchAll(/(\d+) ?([smhd])/g)];
    const everyMs = parts.reduce(
      (sum, [, amount, unit]) => sum + Number(amount) * UNIT_MS[unit as keyof typeof UNIT_MS],
      0,
    );
    return everyMs > 0 ? { everyMs } : undefined;
  }
  try {
    // croner takes a text with a colon for a single date.
    return !text.includes(":") && new Cron(text).nextRun() ? { cron: typed.trim() } : undefined;
  } catch {
    return undefined;
  }
}
