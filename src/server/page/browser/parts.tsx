// The small pieces that every view uses.
import type { ComponentChildren } from "preact";
import { printable } from "../../../common/log.ts";
import type { Standing, Tone } from "./standing.ts";
import { ago, number } from "./words.ts";

/** Text that someone else wrote. It cannot hide characters, or reverse itself or its neighbours. */
export function Text({ of }: { of: string }) {
  return <bdi dir="ltr">{printable(of)}</bdi>;
}

/** A link if the address is a web page, and plain text if it is anything else. */
export function WebLink({ url, text }: { url?: string | null; text: string }) {
  if (!url || !/^https?:\/\//i.test(url)) return <Text of={text} />;
  return (
    <a href={url} target="_blank" rel="noreferrer">
      <Text of={text} />
    </a>
  );
}

export function Time({ at, words = ago }: { at: string; words?: (time: string) => string }) {
  return (
    <time dateTime={at} title={new Date(at).toLocaleString()}>
      {words(at)}
    </time>
  );
}

/** Each tone has a shape, for those who cannot tell its colour. */
const MARKS: Record<Tone, string> = {
  good: "m5 8.3 2 2 4-4.3",
  bad: "m5.5 5.5 5 5m0-5-5 5",
  warn: "M8 4.5v4M8 11.4v.1",
  busy: "M8 4a4 4 0 1 1-4 4",
  quiet: "M5 8h6",
};

export function Mark({ tone }: { tone: Tone }) {
  return (
    <svg class={`mark ${tone}`} viewBox="0 0 16 16" aria-hidden="true">
      <circle cx="8" cy="8" r="8" />
      <path d={MARKS[tone]} />
    </svg>
  );
}

export function Badge({ label, tone }: Standing) {
  return (
    <span class={`badge ${tone}`}>
      <Mark tone={tone} />
      {label}
    </span>
  );
}

export function Problem({ message }: { message?: string }) {
  return message ? (
    <p class="problem">
      <Text of={message} />
    </p>
  ) : null;
}

/** Says that what is shown may be old. */
export function Outage({ error }: { error?: Error }) {
  return <div role="alert">{error && <Problem message={`${error.message} Trying again…`} />}</div>;
}

interface ChipProps {
  label: string;
  amount: number;
  pressed: boolean;
  onClick(): void;
}

export function Chip({ label, amount, pressed, onClick }: ChipProps) {
  return (
    <button type="button" class="chip" aria-pressed={pressed} onClick={onClick}>
      {label} <b>{number(amount)}</b>
    </button>
  );
}

export function Search({
  label,
  text,
  onInput,
}: {
  label: string;
  text: string;
  onInput(text: string): void;
}) {
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      value={text}
      onInput={({ currentTarget }) => onInput(currentTarget.value)}
    />
  );
}

export function Fact({ name, children }: { name: string; children: ComponentChildren }) {
  return children ? (
    <div>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </div>
  ) : null;
}
