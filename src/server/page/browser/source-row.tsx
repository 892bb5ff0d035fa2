import type { SourceView } from "../../api/schemas.ts";
import { CancelButton, SyncButtons } from "./buttons.tsx";
import { Chart } from "./chart.tsx";
import { Badge, Problem, Text, Time } from "./parts.tsx";
import { linkTo } from "./place.ts";
import { Progress } from "./progress.tsx";
import { currentTask, STATES } from "./standing.ts";
import { due } from "./words.ts";

export function SourceRow({ source }: { source: SourceView }) {
  const { name, ref, dataset } = source;
  const task = currentTask(source);
  return (
    <li class="source">
      <div class="name">
        <a href={linkTo({ source: name })}>
          <Text of={name} />
        </a>
        <small>{dataset && <Text of={`${ref ?? ""} → ${dataset}`.trim()} />}</small>
      </div>
      <div class="state">
        <Badge {...STATES[source.state]} />
        <small>
          <Freshness source={source} />
        </small>
      </div>
      <Chart runs={source.recent} />
      <div class="next">
        {task ? (
          <a href={linkTo({ source: name, run: task.task_id })} tabIndex={-1}>
            <Progress task={task} />
          </a>
        ) : (
          <Next source={source} />
        )}
      </div>
      <div class="buttons">
        <CancelButton source={name} task={task} />
        <SyncButtons source={name} />
      </div>
      <Problem message={source.last_error?.message} />
    </li>
  );
}

function Freshness({ source: { state, behind_since, last_success_at } }: { source: SourceView }) {
  if (state === "behind" && behind_since)
    return (
      <>
        changed <Time at={behind_since} />
      </>
    );
  if (!last_success_at) return state === "new" ? null : "no success yet";
  return (
    <>
      {state === "fresh" ? "checked" : "last success"} <Time at={last_success_at} />
    </>
  );
}

function Next({ source: { next_run_at } }: { source: SourceView }) {
  if (!next_run_at) return <small>Not scheduled</small>;
  return (
    <small>
      Next run <Time at={next_run_at} words={due} />
    </small>
  );
}
