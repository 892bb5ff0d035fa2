import { render } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Notice } from "./notice.tsx";
import { type Filter, Overview } from "./overview.tsx";
import { linkTo, usePlace } from "./place.ts";
import { Source } from "./source.tsx";

function Page() {
  const { source, run } = usePlace();
  // Kept here, so that it is still set on the way back from a source.
  const [filter, setFilter] = useState<Filter>({ text: "" });
  useFocusOnArrival(source);
  return (
    <>
      <header>
        <a href={linkTo({})}>
          <img src="icon.svg" alt="" width="24" height="24" />
          dify-git
        </a>
      </header>
      <main>
        {source ? (
          <Source key={source} name={source} run={run} />
        ) : (
          <Overview filter={filter} setFilter={setFilter} />
        )}
      </main>
      <Notice />
    </>
  );
}

/** The link that was followed is gone with its view, so the keyboard goes on from the new heading. */
function useFocusOnArrival(source: string | undefined): void {
  const previous = useRef(source);
  useLayoutEffect(() => {
    if (previous.current === source) return;
    previous.current = source;
    scrollTo(0, 0);
    document.querySelector("h1")?.focus({ preventScroll: true });
  }, [source]);
}

render(<Page />, document.getElementById("page") ?? document.body);
