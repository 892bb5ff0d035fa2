// Compares an answer with a recorded one. Every field counts, present or absent, apart from those named here.

/** Measures and times: only their type must agree, so a null still differs from a number. */
const BY_TYPE = new Set(["tokens", "keywords", "index_node_hash", "indexing_latency"]);
const isTime = (key, parent) => key.endsWith("_at") || (key === "value" && parent.type === "time");

/** The tail of an upload's id, where a validation message shortens the body that it quotes. */
const ID_TAIL = /\.\.\.-[0-9a-f]{4}-[0-9a-f]{12}/;

/** A UUID, or a batch number. */
const ID = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}|\b\d{20}\b/g;
const isId = (value) => typeof value === "string" && value.match(ID)?.[0] === value;

const kind = (value) => {
  if (value === null) return "null";
  return Array.isArray(value) ? "array" : typeof value;
};

/** Pairs recorded identifiers with the stand-in's, one to one. */
export class Identifiers {
  #ours = new Map();
  #taken = new Set();

  pair(recorded, ours) {
    if (this.#ours.has(recorded) || this.#taken.has(ours)) return this.#ours.get(recorded) === ours;
    this.#ours.set(recorded, ours);
    this.#taken.add(ours);
    return true;
  }

  translate(text) {
    return text.replace(ID, (id) => this.#ours.get(id) ?? id);
  }

  unpairedIn(text) {
    return (text.match(ID) ?? []).filter((id) => !this.#ours.has(id));
  }
}

function agree(recorded, actual, ids) {
  if (isId(recorded)) return isId(actual) && ids.pair(recorded, actual);
  if (typeof recorded !== "string") return recorded === actual;
  return recorded.replace(ID_TAIL, "") === actual.replace(ID_TAIL, "");
}

/** One line for each place where the two differ. */
export function differences(recorded, actual, ids, path = "") {
  const mismatch = () => [`${path}: recorded ${JSON.stringify(recorded)}, got ${JSON.stringify(actual)}`];
  if (kind(recorded) !== kind(actual)) return mismatch();
  if (recorded === null || typeof recorded !== "object")
    return agree(recorded, actual, ids) ? [] : mismatch();
  return Object.keys({ ...recorded, ...actual }).flatMap((key) => {
    const shown = BY_TYPE.has(key) || isTime(key, recorded) ? kind : (value) => value;
    return differences(shown(recorded[key]), shown(actual[key]), ids, `${path}/${key}`);
  });
}
