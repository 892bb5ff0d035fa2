import { useRef } from "preact/hooks";
import type { SourceView } from "../../api/schemas.ts";
import { Missing, route } from "./api.ts";
import { SyncButtons } from "./buttons.tsx";
import { Badge, Fact, Outage, Problem, Text, Time, WebLink } from "./parts.tsx";
import { linkTo, useTitle } from "./place.ts";
import { usePoll } from "./poll.ts";
import { Run } from "./run.tsx";
import { RunList } from "./run-list.tsx";
import { currentTask, STATES } from "./standing.ts";
import { due, scheduleWords, shortCommit } from "./words.ts";

const pause = ({ active }: SourceView) => (active.length > 0 ? 1000 : 2500);

export function Source({ name, run }: { name: string; run?: string }) {
  const { value: source, error } = usePoll(route`sources/${name}`, pause);
  // Chosen once, so that a new run does not replace the report that is being read.
  const latest = useRef<string>();
  latest.current ??= source && latestRun(source);
  const opened = run ?? latest.current;
  useTitle(name);
  return (
    <>
      {error instanceof Missing ? <Problem message={error.message} /> : <Outage error={error} />}
      <a class="back" href={linkTo({})}>
        ← All sources
      </a>
      <div class="heading">
        <h1 tabIndex={-1}>
          <Text of={name} />
        </h1>
        {source && <Badge {...STATES[source.state]} />}
        <div class="buttons">{source && <SyncButtons source={name} follow />}</div>
      </div>
      {source && (
        <>
          <Facts source={source} />
          <div class="columns">
            <RunList source={source} opened={opened} />
            {opened && <Run key={opened} id={opened} chosen={opened === run} />}
          </div>
        </>
      )}
    </>
  );
}

/** A scheduled run that is under way is most often an idle poll, which leaves no report. */
function latestRun(source: SourceView): string | undefined {
  const task = currentTask(source);
  return (task?.trigger === "schedule" ? (source.recent[0] ?? task) : (task ?? source.recent[0]))?.task_id;
}

function Facts({ source }: { source: SourceView }) {
  const { repo, ref, commit, remote_commit, dataset, last_success_at, next_run_at } = source;
  const moved = remote_commit && remote_commit !== commit && ` (remote at ${shortCommit(remote_commit)})`;
  return (
    <section class="card about" aria-label="Source">
      <dl class="facts">
        <Fact name="Repository">{repo && <WebLink url={repo} text={repo} />}</Fact>
        <Fact name="Follows">{ref && <Text of={ref} />}</Fact>
        <Fact name="Knowledge base">{dataset && <Text of={dataset} />}</Fact>
        <Fact name="Mirrors">
          {commit ? <code title={commit}>{shortCommit(commit)}</code> : "Nothing yet"}
          {moved}
        </Fact>
        <Fact name="Last success">{last_success_at ? <Time at={last_success_at} /> : "Never"}</Fact>
        <Fact name="Schedule">{scheduleWords(source.schedule)}</Fact>
        <Fact name="Next run">{next_run_at && <Time at={next_run_at} words={due} />}</Fact>
        <Fact name="Webhook">{source.webhook ? "On" : "Off"}</Fact>
      </dl>
      <Problem message={source.last_error?.message} />
    </section>
  );
}
