import { useState } from "preact/hooks";
import { messageOf } from "../../../common/errors.ts";
import type { TaskView } from "../../api/schemas.ts";
import { post, route } from "./api.ts";
import { announce } from "./notice.tsx";
import { goTo } from "./place.ts";
import { refresh } from "./poll.ts";
import { isFinished } from "./standing.ts";

interface ButtonProps {
  label: string;
  source: string;
  /** Returns what to announce. Without it, the button is out of sight but keeps its place and any focus. */
  act?: () => Promise<string>;
}

function Button({ label, source, act }: ButtonProps) {
  const [waiting, setWaiting] = useState(false);
  async function press() {
    if (!act || waiting) return;
    setWaiting(true);
    try {
      announce({ label: `${source}: ${await act()}`, tone: "good" });
    } catch (error) {
      announce({ label: messageOf(error), tone: "bad" });
    }
    setWaiting(false);
    refresh();
  }
  // `disabled` would drop the keyboard's focus.
  return (
    <button
      type="button"
      class={act ? undefined : "idle"}
      aria-label={`${label}: ${source}`}
      aria-disabled={!act || waiting}
      onClick={press}
    >
      {label}
    </button>
  );
}

const open = ({ source, task_id }: TaskView) => goTo({ source, run: task_id });

/** A dry run is only of use for its report, so it is always opened. A sync is opened if `follow` is set. */
export function SyncButtons({ source, follow = false }: { source: string; follow?: boolean }) {
  const start = (dry_run: boolean) => async () => {
    const task = await post<TaskView>(route`sources/${source}/sync`, { dry_run });
    if (dry_run || follow) open(task);
    return dry_run ? "dry run queued" : "sync queued";
  };
  return (
    <>
      <Button label="Sync now" source={source} act={start(false)} />
      <Button label="Dry run" source={source} act={start(true)} />
    </>
  );
}

function change(task: TaskView | undefined, verb: string, done: string): ButtonProps["act"] {
  if (!task || isFinished(task)) return undefined;
  return () => post(route`tasks/${task.task_id}/${verb}`).then(() => done);
}

export function CancelButton({ source, task }: { source: string; task?: TaskView }) {
  return <Button label="Cancel" source={source} act={change(task, "cancel", "run cancelled")} />;
}

export function PauseButton({ task }: { task: TaskView }) {
  const paused = task.status === "paused";
  const act = paused ? change(task, "resume", "run resumed") : change(task, "pause", "run paused");
  return <Button label={paused ? "Resume" : "Pause"} source={task.source} act={act} />;
}
