import { normalise, protect } from "./protect.ts";

/** The line that leads a chunk: its path and headings, in at most `most` characters. */
export function trailOf(path: string, titles: string[], most: number): string {
  // Dify strips punctuation from the start of a chunk, which would spoil a path such as .github/README.md.
  const label = /^[a-z\d]|^\p{Lo}/iu.test(path) && !/^[\u3000-\u303f]/.test(path) ? "" : "File ";
  const room = most - label.length;
  const headings = [...new Set(titles.map((title) => oneLine(title.slice(0, most))))].filter(Boolean);
  const line = (place: string) => protect([place, ...headings].join(" > "));

  // The page's title and the nearest heading say most, so those between them go first.
  const place = oneLine(path);
  while (line(place).length > room && headings.length > 2) headings.splice(1, 1);
  const excess = line(place).length - room;
  if (excess <= 0) return label + line(place);
  return label + clip(line(clipMiddle(place, Math.max(place.length - excess, room / 2))), room);
}

const oneLine = (text: string) => normalise(text).replace(/\s+/g, " ").trim();

function clip(text: string, most: number): string {
  return text.length <= most ? text : `${normalise(text.slice(0, most - 1))}…`;
}

function clipMiddle(text: string, most: number): string {
  if (text.length <= most) return text;
  const start = Math.floor(most / 3);
  return normalise(`${text.slice(0, start)}…${text.slice(start + 1 - Math.floor(most))}`);
}
