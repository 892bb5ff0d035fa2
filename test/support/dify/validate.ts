import { invalid } from "./errors.ts";
import { length, repr, typeName } from "./python.ts";

// A check takes a value and returns its first problem, or nothing.
const problem = (type, message, input) => ({ type, message, input, path: [] });
const under = (key, found) => found && { ...found, path: [key, ...found.path] };
const typed = (type, noun, accepts) => (value) =>
  accepts(value) ? undefined : problem(type, `Input should be a valid ${noun}`, value);

export const boolean = typed("bool_type", "boolean", (value) => typeof value === "boolean");
export const integer = typed("int_type", "integer", Number.isInteger);
export const string = typed("string_type", "string", (value) => typeof value === "string");
export const scalar = typed("string_type", "string", (value) => typeof value !== "object");
export const dictionary = typed("dict_type", "dictionary", (value) => typeName(value) === "dict");

export const sized = (min, max) => (value) => {
  if (typeof value !== "string") return string(value);
  if (length(value) < min) {
    return problem("string_too_short", `String should have at least ${min} character`, value);
  }
  if (length(value) > max) {
    return problem("string_too_long", `String should have at most ${max} characters`, value);
  }
};

export function oneOf(...choices) {
  const names = `${choices.slice(0, -1).map(repr).join(", ")} or ${repr(choices.at(-1))}`;
  return (value) =>
    choices.includes(value) ? undefined : problem("literal_error", `Input should be ${names}`, value);
}

export const listOf = (check) => (value) => {
  if (!Array.isArray(value)) return problem("list_type", "Input should be a valid list", value);
  return value.map((item, index) => under(index, check(item))).find(Boolean);
};

/** Unknown fields are ignored, as in Dify. `rule` returns a complaint about the whole, if it has one. */
export const model =
  (required, optional = {}, rule = undefined) =>
  (value) => {
    if (dictionary(value)) return dictionary(value);
    for (const [key, check] of Object.entries({ ...required, ...optional })) {
      if (key in optional && (value[key] ?? null) === null) continue;
      const found = key in value ? check(value[key]) : problem("missing", "Field required", value);
      if (found) return under(key, found);
    }
    const complaint = rule?.(value);
    return complaint && problem("value_error", `Value error, ${complaint}`, value);
  };

/** Refuses a body in the words of pydantic, though naming only its first problem. */
export function validate(workspace, name, check, body) {
  const found = check(body ?? {});
  if (!found) return body ?? {};
  const input = repr(found.input);
  const shown = input.length > 50 ? `${input.slice(0, 25)}...${input.slice(-24)}` : input;
  const lines = [
    `1 validation error for ${name}`,
    found.path.join("."),
    `  ${found.message} [type=${found.type}, input_value=${shown}, input_type=${typeName(found.input)}]`,
    `    For further information visit https://errors.pydantic.dev/${workspace.quirks.pydantic}/v/${found.type}`,
  ];
  throw invalid(lines.filter(Boolean).join("\n"));
}
