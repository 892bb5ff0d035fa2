import { useEffect, useRef } from "preact/hooks";
import type { TaskReportView } from "../../api/schemas.ts";
import { Missing, route } from "./api.ts";
import { CancelButton, PauseButton } from "./buttons.tsx";
import { Files } from "./files.tsx";
import { Badge, Fact, Problem, Time } from "./parts.tsx";
import { usePoll } from "./poll.ts";
import { Progress } from "./progress.tsx";
import { isFinished, standingOf } from "./standing.ts";
import { duration, number, shortCommit, TRIGGERS } from "./words.ts";

const GONE = "This run is not kept: it was a poll that found nothing new, or it is older than the history.";

const pause = (task: TaskReportView) => (isFinished(task) ? "never" : 500);

export function Run({ id, chosen }: { id: string; chosen: boolean }) {
  const { value: task, error } = usePoll(route`tasks/${id}`, pause);
  const card = useRef<HTMLElement>(null);
  const loaded = task !== undefined;
  // On a phone the report lies below the fold, where choosing a run would seem to do nothing.
  useEffect(() => {
    const top = card.current?.getBoundingClientRect().top ?? 0;
    if (chosen && loaded && top > innerHeight * 0.6) scrollBy(0, top - innerHeight * 0.3);
  }, [chosen, loaded]);
  return (
    <section ref={card} class="card run" aria-label="Run">
      {task ? (
        <Report task={task} />
      ) : (
        <p class="empty">{error instanceof Missing ? GONE : (error?.message ?? "Loading…")}</p>
      )}
    </section>
  );
}

function Report({ task }: { task: TaskReportView }) {
  const { commit, counts, duration_ms, attempts } = task;
  return (
    <>
      <div class="heading">
        <h2>{task.dry_run ? "Dry run" : task.full ? "Full sync" : "Sync"}</h2>
        <Badge {...standingOf(task)} />
        <div class="buttons">
          <PauseButton task={task} />
          <CancelButton source={task.source} task={task} />
        </div>
      </div>
      <dl class="facts">
        <Fact name="Trigger">{TRIGGERS[task.trigger]}</Fact>
        <Fact name="Started">{task.started_at && <Time at={task.started_at} />}</Fact>
        <Fact name="Duration">{duration_ms !== null && duration(duration_ms)}</Fact>
        <Fact name="Commit">{commit && <code title={commit}>{shortCommit(commit)}</code>}</Fact>
        <Fact name="Unchanged files">{counts && number(counts.unchanged)}</Fact>
        <Fact name="Attempts">{attempts > 1 && attempts}</Fact>
      </dl>
      {!isFinished(task) && <Progress task={task} />}
      <Problem message={task.error?.message} />
      {task.dry_run && counts && <p class="hint">Nothing was written. This is what a sync would do.</p>}
      {task.files.length > 0 ? <Files files={task.files} /> : counts && <p class="empty">No file changed.</p>}
    </>
  );
}
