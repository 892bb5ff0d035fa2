import type { SourceView, TaskView } from "../../api/schemas.ts";
import { Chart } from "./chart.tsx";
import { Mark, Time } from "./parts.tsx";
import { linkTo } from "./place.ts";
import { standingOf } from "./standing.ts";
import { changes, TRIGGERS } from "./words.ts";

export function RunList({ source, opened }: { source: SourceView; opened?: string }) {
  // By age alone: an entry that moved when its run ended would lose the focus.
  const runs = [...source.active, ...source.recent].sort((a, b) => b.created_at.localeCompare(a.created_at));
  return (
    <nav class="card runs" aria-label="Recent runs">
      <div class="heading">
        <h2>Recent runs</h2>
        <Chart runs={source.recent} />
      </div>
      <ol>
        {runs.map((run) => (
          <Entry key={run.task_id} run={run} opened={run.task_id === opened} />
        ))}
      </ol>
      {runs.length === 0 && <p class="empty">None yet. Dry run shows what a sync would do.</p>}
    </nav>
  );
}

function Entry({ run, opened }: { run: TaskView; opened: boolean }) {
  const { label, tone } = standingOf(run);
  return (
    <li>
      <a href={linkTo({ source: run.source, run: run.task_id })} aria-current={opened}>
        <Mark tone={tone} />
        <span>{changes(run) || label}</span>
        <small>
          <Time at={run.created_at} /> · {run.dry_run ? "Dry run" : TRIGGERS[run.trigger]}
        </small>
      </a>
    </li>
  );
}
