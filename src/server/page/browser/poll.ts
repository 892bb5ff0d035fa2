import { useEffect, useState } from "preact/hooks";
import { get, Missing } from "./api.ts";

const AFTER_ERROR_MS = 3000;

const watchers = new Set<() => void>();

/** Makes everything on the page ask again now. */
export function refresh(): void {
  for (const ask of watchers) ask();
}

document.addEventListener("visibilitychange", () => document.hidden || refresh());

interface Polled<T> {
  /** The last good answer. It stays while the sidecar cannot be reached. */
  value?: T;
  error?: Error;
}

/** Asks for `path`, and again after `pause(answer)` milliseconds. A hidden tab and "never" wait for `refresh`. */
export function usePoll<T>(path: string, pause: (answer: T) => number | "never"): Polled<T> {
  const [polled, setPolled] = useState<Polled<T>>({});
  useEffect(() => {
    let timer: number | undefined;
    let latest = 0;

    async function ask() {
      clearTimeout(timer);
      const turn = ++latest;
      const answer: Polled<T> = await get<T>(path).then(
        (value) => ({ value }),
        (error: Error) => ({ error }),
      );
      // An answer that was overtaken would turn the page back in time.
      if (turn !== latest) return;
      setPolled(({ value }) => (answer.error instanceof Missing ? answer : { value, ...answer }));
      const wait = answer.value ? pause(answer.value) : AFTER_ERROR_MS;
      if (wait !== "never" && !document.hidden) timer = setTimeout(ask, wait);
    }

    watchers.add(ask);
    void ask();
    return () => {
      watchers.delete(ask);
      clearTimeout(timer);
      latest++;
    };
  }, [path, pause]);
  return polled;
}
