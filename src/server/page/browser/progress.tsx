import type { TaskView } from "../../api/schemas.ts";
import { standingOf } from "./standing.ts";
import { capital, due, number } from "./words.ts";

function describe(task: TaskView): string {
  const { progress, retry_at, status } = task;
  if (status === "retrying" && retry_at) return `Retrying ${due(retry_at)}`;
  if (!progress) return standingOf(task).label;
  const { stage, done, total } = progress;
  return total > 0 ? `${capital(stage)} ${number(done)} of ${number(total)}` : capital(stage);
}

/** How far an unfinished task has come. */
export function Progress({ task }: { task: TaskView }) {
  const { done = 0, total = 0 } = task.progress ?? {};
  const words = (task.dry_run ? "Dry run · " : "") + describe(task);
  return (
    <span class="progress">
      <span>{words}</span>
      <progress aria-label={words} max={total || 1} value={done} />
    </span>
  );
}
