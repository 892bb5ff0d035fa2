import { Refusal } from "../api/errors.ts";
import type { Settings } from "../settings.ts";
import { type Store, unfinishedTasks } from "../store/store.ts";
import { moveTask } from "./request.ts";
import { firstRun } from "./schedule.ts";

/** Brings the record in line with the settings. A source that has not changed keeps its next run. */
export async function enrol(store: Store, { sources }: Settings): Promise<void> {
  for (const [name, source] of sources) {
    const { fingerprint } = source;
    const anew = { fingerprint, next_run_at: firstRun(source, Date.now()), ref: null };
    await store.db
      .insertInto("sources")
      .values({ name, ...anew })
      .onConflict((row) =>
        row.column("name").doUpdateSet(anew).where("sources.fingerprint", "!=", fingerprint),
      )
      .execute();
  }
  for (const task of await unfinishedTasks(store.db).execute()) {
    if (sources.has(task.source)) continue;
    await moveTask(store, task, "cancel").catch((error) => {
      const finishedMeanwhile = error instanceof Refusal;
      if (!finishedMeanwhile) throw error;
    });
  }
}
