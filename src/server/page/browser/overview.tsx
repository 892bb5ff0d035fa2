import { useMemo } from "preact/hooks";
import type { SourceView } from "../../api/schemas.ts";
import { Chip, Mark, Outage, Search } from "./parts.tsx";
import { useTitle } from "./place.ts";
import { usePoll } from "./poll.ts";
import { SourceRow } from "./source-row.tsx";
import { STATES, type Standing } from "./standing.ts";
import { isFound } from "./words.ts";

type State = SourceView["state"];

export interface Filter {
  state?: State;
  text: string;
}

const ORDER = Object.keys(STATES) as State[];

/** Up to this many can be taken in at a glance, with no filter. */
const FEW = 6;

/** A long list is dearer to make, so it is asked for less often. */
const pause = ({ sources }: { sources: SourceView[] }) =>
  (sources.some(({ active }) => active.length > 0) ? 1000 : 2500) + sources.length * 15;

export function Overview({ filter, setFilter }: { filter: Filter; setFilter(filter: Filter): void }) {
  const { value, error } = usePoll("sources", pause);
  const sources = value?.sources ?? [];
  const shown = useSteadyList(sources, filter);
  const headline = value && headlineOf(sources);
  useTitle(error ? "Unreachable" : headline?.label);
  return (
    <>
      <Outage error={error} />
      <h1 tabIndex={-1}>
        {headline && <Mark tone={error ? "quiet" : headline.tone} />}
        {headline?.label ?? "Sources"}
      </h1>
      {sources.length > FEW && (
        <div class="filters">
          {[undefined, ...ORDER].map((state) => (
            <Chip
              key={state}
              label={state ? STATES[state].label : "All"}
              amount={sources.filter((source) => !state || source.state === state).length}
              pressed={filter.state === state}
              onClick={() => setFilter({ ...filter, state })}
            />
          ))}
          <Search
            label="Find a source"
            text={filter.text}
            onInput={(text) => setFilter({ ...filter, text })}
          />
        </div>
      )}
      {sources.length > 0 && (
        <ul class="card sources" aria-label="Sources">
          {shown.map((source) => (
            <SourceRow key={source.name} source={source} />
          ))}
          {shown.length === 0 && <li class="empty">No source matches.</li>}
        </ul>
      )}
    </>
  );
}

function headlineOf(sources: SourceView[]): Standing {
  const worst = ORDER.find((state) => sources.some((source) => source.state === state));
  if (!worst) return { label: "There are no sources", tone: "quiet" };
  if (worst === "fresh") return { label: "Everything is up to date", tone: "good" };
  const amount = sources.filter(({ state }) => state === worst).length;
  const which = sources.length === 1 ? "The source" : `${amount} of ${sources.length} sources`;
  const what = worst === "new" ? "not synced yet" : worst;
  return { label: `${which} ${amount === 1 ? "is" : "are"} ${what}`, tone: STATES[worst].tone };
}

/** Worst first. Then, until the filter changes, no row moves or leaves from under the pointer or the focus. */
function useSteadyList(sources: SourceView[], filter: Filter): SourceView[] {
  const names = useMemo(() => new Set<string>(), [filter]);
  const matching = sources
    .filter(({ state }) => !filter.state || state === filter.state)
    .filter(({ name, repo, dataset }) => isFound(filter.text, name, repo, dataset))
    .sort((a, b) => ORDER.indexOf(a.state) - ORDER.indexOf(b.state));
  for (const { name } of matching) names.add(name);
  const byName = new Map(sources.map((source) => [source.name, source]));
  return [...names].flatMap((name) => byName.get(name) ?? []);
}
