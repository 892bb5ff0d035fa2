import { count } from "../../../common/words.ts";
import type { TaskView } from "../../api/schemas.ts";
import { linkTo } from "./place.ts";
import { standingOf } from "./standing.ts";
import { ago, changes, duration } from "./words.ts";

const SLOTS = 20;

function describe(run: TaskView): string {
  const took = run.duration_ms !== null && duration(run.duration_ms);
  const facts = [run.dry_run && "Dry run", standingOf(run).label, ago(run.created_at), took, changes(run)];
  return facts.filter(Boolean).join(" · ");
}

/** One bar a run, the newest on the right. The keyboard reaches the same runs through the source's list. */
export function Chart({ runs }: { runs: TaskView[] }) {
  const shown = runs.slice(0, SLOTS).reverse();
  const longest = Math.max(1, ...shown.map((run) => run.duration_ms ?? 0));
  const failures = shown.filter((run) => run.status === "failed" || run.counts?.failed).length;
  // By square root, or a long first sync would flatten all the others.
  const height = (run: TaskView) => `${35 + 65 * Math.sqrt((run.duration_ms ?? 0) / longest)}%`;
  return (
    <div
      class="chart"
      role="img"
      aria-label={`${count(shown.length, "recent run")}, ${failures} with failures`}
    >
      {shown.map((run) => (
        <a
          key={run.task_id}
          href={linkTo({ source: run.source, run: run.task_id })}
          title={describe(run)}
          tabIndex={-1}
        >
          <span
            class={`${standingOf(run).tone} ${run.dry_run ? "dry" : ""}`}
            style={{ height: height(run) }}
          />
        </a>
      ))}
    </div>
  );
}
