import { type Document, isMap, isNode, LineCounter, parseDocument, visit } from "yaml";
import type * as z from "zod";
import { DifyGitError, messageOf } from "../common/errors.ts";
import { readSecret } from "../common/secrets.ts";
import { readSettingsFile } from "../common/settings-file.ts";

type Place = readonly PropertyKey[];

const VARIABLE = /\$\$\{|\$\{(\w+)(?::-([^}]{0,1000}))?\}/g;

/** A YAML file whose values may name variables, and whose mistakes are reported with their place. */
export class YamlFile {
  readonly path: string;
  /** As written, with every value as text. */
  readonly content: unknown;
  readonly #document: Document;
  readonly #lines = new LineCounter();

  static async read(path: string): Promise<YamlFile> {
    return new YamlFile(path, await readSettingsFile(path));
  }

  private constructor(path: string, text: string) {
    this.path = path;
    // A pretty error would quote the line, and a secret with it.
    const options = { schema: "failsafe", merge: true, prettyErrors: false, lineCounter: this.#lines };
    this.#document = parseDocument(text, options);
    const [error] = this.#document.errors;
    if (error)
      throw this.#mistakeAt(error.pos[0], `${error.message.split(": ")[0]}. Correct the YAML there.`);
    visit(this.#document, {
      Alias: (_, alias) => {
        if (alias.resolve(this.#document)) return;
        throw this.#mistakeAt(alias.range?.[0] ?? 0, "Put quotes around a value that starts with *.");
      },
    });
    try {
      this.content = this.#document.toJS({ maxAliasCount: 10_000 }) ?? {};
    } catch (error) {
      throw this.#mistakeAt(0, `${messageOf(error)}. Correct the YAML.`);
    }
  }

  check<Schema extends z.ZodType>(schema: Schema, value: unknown, place: Place): z.output<Schema> {
    const result = schema.safeParse(value);
    if (result.success) return result.data;
    // A misspelt key also makes the right one go missing.
    const unknown = result.error.issues.find((issue) => issue.code === "unrecognized_keys");
    if (unknown) {
      throw this.mistake(
        [...place, ...unknown.path, unknown.keys[0] ?? ""],
        "Unknown key. Check its spelling.",
      );
    }
    const [{ path = [], message = "" } = {}] = result.error.issues;
    throw this.mistake([...place, ...path], `${message}.`);
  }

  /** Puts in what the variables hold right now. An empty value counts as none. */
  async expand(value: unknown, place: Place): Promise<unknown> {
    if (typeof value === "string") return (await this.#substitute(value, place)) || undefined;
    if (typeof value !== "object" || value === null) return undefined;
    const entries = await Promise.all(
      Object.entries(value).map(
        async ([key, each]) => [key, await this.expand(each, [...place, key])] as const,
      ),
    );
    return Array.isArray(value) ? entries.flatMap(([, each]) => each ?? []) : Object.fromEntries(entries);
  }

  mistake(place: Place, complaint: string): DifyGitError {
    return this.#mistakeAt(
      this.#offsetOf(place),
      place.length > 0 ? `${place.join(".")}: ${complaint}` : complaint,
    );
  }

  async #substitute(text: string, place: Place): Promise<string> {
    const values: string[] = [];
    for (const [, name, fallback] of text.matchAll(VARIABLE)) {
      const value = name === undefined ? "${" : ((await readSecret(name)) ?? fallback);
      if (value === undefined) throw this.mistake(place, `${name} is not set. Set it, or ${name}_FILE.`);
      values.push(value);
    }
    return text.replace(VARIABLE, () => values.shift() ?? "");
  }

  /** Of the key, or else of the nearest one around it. */
  #offsetOf(place: Place): number {
    if (place.length === 0) return 0;
    const parent = this.#document.getIn(place.slice(0, -1), true);
    const key = isMap(parent) && parent.items.find(({ key }) => String(key) === place.at(-1))?.key;
    return isNode(key) && key.range ? key.range[0] : this.#offsetOf(place.slice(0, -1));
  }

  #mistakeAt(offset: number, complaint: string): DifyGitError {
    const { line, col } = this.#lines.linePos(offset);
    return new DifyGitError("InvalidSetting", `${this.path}:${line || 1}:${col || 1}: ${complaint}`);
  }
}
