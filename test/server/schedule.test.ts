import { expect, test } from "vitest";
import { backoffMs, describeSchedule, nextRun } from "../../src/server/tasks/schedule.ts";

function expectSpread(draw, least, most) {
  const values = Array.from({ length: 200 }, draw);
  expect(Math.min(...values)).toBeGreaterThanOrEqual(least);
  expect(Math.max(...values)).toBeLessThanOrEqual(most);
  expect(new Set(values).size).toBeGreaterThan(20);
}

test("an interval varies by a tenth either way", () => {
  expectSpread(() => nextRun({ schedule: { everyMs: 300_000 }, webhook: false }, 0), 270_000, 330_000);
});

test("every source runs at least daily, unless it runs only on request", () => {
  expect(nextRun({ schedule: { cron: "0 0 1 6 *" }, webhook: false }, 0)).toBe(86_400_000);
  expect(nextRun({ schedule: "off", webhook: true }, 0)).toBe(86_400_000);
  expect(nextRun({ schedule: "off", webhook: false }, 0)).toBeNull();
});

test("the backoff doubles, varies, and stops at five minutes", () => {
  expectSpread(() => backoffMs(0), 1000, 2000);
  expectSpread(() => backoffMs(3), 8000, 16_000);
  expectSpread(() => backoffMs(2000), 150_000, 300_000);
});

test("an interval is shown in its largest whole unit", () => {
  const shown = [1500, 90_000, 300_000, 86_400_000].map((everyMs) => describeSchedule({ everyMs }));
  expect(shown).toEqual(["1.5s", "90s", "5m", "1d"]);
});
