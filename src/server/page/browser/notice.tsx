import { useEffect, useState } from "preact/hooks";
import { Mark, Text } from "./parts.tsx";
import type { Standing } from "./standing.ts";

const SHOWN_MS = 6000;

let show: (notice: Standing) => void = () => {};

/** Says what came of a button, to the eye and to a screen reader. */
export const announce = (notice: Standing) => show(notice);

export function Notice() {
  const [notice, setNotice] = useState<Standing>();
  show = setNotice;
  useEffect(() => {
    const timer = notice && setTimeout(() => setNotice(undefined), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [notice]);
  return (
    <div role="status">
      {notice && (
        <p class="notice">
          <Mark tone={notice.tone} />
          <Text of={notice.label} />
        </p>
      )}
    </div>
  );
}
