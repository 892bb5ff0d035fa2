// Where the visitor is. It lives after the "#", so that it can be shared and needs nothing of a proxy.
import { useEffect, useState } from "preact/hooks";

export interface Place {
  source?: string;
  run?: string;
}

export function linkTo({ source, run }: Place): string {
  return `#${new URLSearchParams({ ...(source && { source }), ...(run && { run }) })}`;
}

export function goTo(place: Place): void {
  location.hash = linkTo(place);
}

function currentPlace(): Place {
  const fields = new URLSearchParams(location.hash.slice(1));
  return { source: fields.get("source") || undefined, run: fields.get("run") || undefined };
}

export function usePlace(): Place {
  const [place, setPlace] = useState(currentPlace);
  useEffect(() => {
    const follow = () => setPlace(currentPlace());
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return place;
}

export function useTitle(title: string | undefined): void {
  useEffect(() => {
    document.title = title ? `${title} · dify-git` : "dify-git";
  }, [title]);
}
