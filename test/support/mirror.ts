import { onTestFinished } from "vitest";
import { check, sync } from "../../src/index.ts";
import { startDify } from "./dify/stand-in.ts";
import { repository } from "./repository.ts";
import { scratch } from "./scratch.ts";

/** `sync` and `check` of a new repository, called "handbook", with their own local state. */
export function mirrorTo({ url, apiKey }, files, dataset = "Handbook") {
  const repo = repository(files);
  const logs = [];
  const home = scratch();
  const call =
    (command) =>
    (source = {}, options = {}) =>
      command(
        { repo: repo.path, dataset, ...source },
        { dify: { url, apiKey }, home, log: (_, message) => logs.push(message), ...options },
      );
  return { repo, home, logs, sync: call(sync), check: call(check) };
}

/** The same, with a stand-in Dify that ends with the test. */
export async function mirror(files, settings = {}) {
  const dify = await startDify(settings);
  onTestFinished(dify.close);
  return {
    ...mirrorTo(dify, files),
    dify,
    env: { DIFY_URL: dify.url, DIFY_API_KEY: dify.apiKey },
    documents: () => dify.documents("Handbook"),
    names: () =>
      dify
        .documents("Handbook")
        .map(({ name }) => name)
        .sort(),
    document: (path) => dify.documents("Handbook").find(({ metadata }) => metadata.git_path === path),

    /** The requests that `work` makes, as `METHOD /path` without the knowledge base's part. */
    async requestsOf(work) {
      const before = dify.requests.length;
      await work();
      return dify.requests.slice(before).map(({ method, path }) => {
        return `${method} ${path.replace(/^\/v1(\/datasets\/[^/]+(?=\/))?/, "").replace(/[\da-f-]{36}/, ":id")}`;
      });
    },
  };
}

/** A report's files as lines, such as `renamed b.md from a.md`. */
export const linesOf = ({ files }) =>
  files.map(({ action, path, from, reason }) => {
    return `${action} ${path}${from ? ` from ${from}` : ""}${reason ? `: ${reason}` : ""}`;
  });

/** So many small files, each with a text of its own. */
export const pages = (amount, folder = "docs") =>
  Object.fromEntries(
    Array.from({ length: amount }, (_, n) => [`${folder}/page-${n}.md`, `Text number ${n}.`]),
  );

export const isWrite = (request) => !request.startsWith("GET ");
