import { useMemo, useState } from "preact/hooks";
import type { FileView } from "../../api/schemas.ts";
import { Chip, Search, Text, WebLink } from "./parts.tsx";
import { ACTIONS, type Action, capital, isFound, number } from "./words.ts";

/** A first sync can list 250,000 files. */
const AT_A_TIME = 100;

export function Files({ files }: { files: FileView[] }) {
  const [action, setAction] = useState<Action>();
  const [text, setText] = useState("");
  const [most, setMost] = useState(AT_A_TIME);
  const groups = useMemo(
    () =>
      ACTIONS.map((name) => ({ name, files: files.filter((file) => file.action === name) })).filter(
        (group) => group.files.length > 0,
      ),
    [files],
  );
  const matching = useMemo(
    () =>
      groups
        .flatMap((group) => (!action || group.name === action ? group.files : []))
        .filter(({ path, from, reason }) => isFound(text, path, from, reason)),
    [groups, action, text],
  );
  return (
    <>
      <div class="filters">
        <Chip label="All" amount={files.length} pressed={!action} onClick={() => setAction(undefined)} />
        {groups.map(({ name, files }) => (
          <Chip
            key={name}
            label={capital(name)}
            amount={files.length}
            pressed={action === name}
            onClick={() => setAction(name)}
          />
        ))}
        <Search label="Find a file" text={text} onInput={setText} />
      </div>
      <ul class="files" aria-label="Files">
        {matching.slice(0, most).map((file) => (
          <File key={`${file.action} ${file.path}`} {...file} />
        ))}
      </ul>
      {matching.length === 0 && <p class="empty">No file matches.</p>}
      {matching.length > most && (
        <button type="button" class="more" onClick={() => setMost(most * 2)}>
          Show more ({number(matching.length - most)} left)
        </button>
      )}
    </>
  );
}

function File({ path, action, reason, from, url }: FileView) {
  return (
    <li>
      <span class={`action ${action}`}>{action}</span>
      <code>
        <WebLink url={url} text={path} />
      </code>
      {from && (
        <small>
          from <Text of={from} />
        </small>
      )}
      {reason && (
        <small>
          <Text of={reason} />
        </small>
      )}
    </li>
  );
}
