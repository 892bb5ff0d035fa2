import { GitWebsiteCrawlDatasource } from "../../src/crawl/datasource.ts";
import { scratch } from "./scratch.ts";

/** One installation of the datasource: a home, a storage and saved credentials, kept from crawl to crawl. */
export function crawler(credentials = {}, { home = scratch(), maxResultBytes = undefined, ...access } = {}) {
  const stored = new Map();
  const storage = {
    get: async (key) => stored.get(key),
    set: async (key, value) => void stored.set(key, value),
    delete: async (key) => void stored.delete(key),
  };
  const logs = [];

  function start(repo_url, parameters = {}, onOmitted = undefined) {
    const log = (level, message) => logs.push(`${level} ${message}`);
    return new GitWebsiteCrawlDatasource(
      { credentials, home, ...access },
      { storage, log, onOmitted, maxResultBytes },
    )._get_website_crawl({ repo_url, ...parameters });
  }

  /** Runs to the end. `files` maps titles to contents, and `omitted` paths to reasons. */
  async function crawl(repo_url, parameters = {}) {
    logs.length = 0;
    const omitted = {};
    const note = ({ path, action, reason }) => Object.assign(omitted, { [path]: `${action}: ${reason}` });
    const batches = [];
    for await (const batch of start(repo_url, parameters, note)) batches.push(batch);
    const details = batches.flatMap(({ web_info_list }) => web_info_list);
    const files = Object.fromEntries(details.map(({ title, content }) => [title, content]));
    return { batches, details, files, omitted, logs: [...logs] };
  }

  return { home, stored, logs, start, crawl, files: async (...args) => (await crawl(...args)).files };
}

/** The files of a first crawl. */
export const filesOf = (url, parameters = {}, credentials = {}) =>
  crawler(credentials).files(url, parameters);

/** The error with which a promise is rejected, as `Kind: message`. */
export const failureOf = (promise) =>
  promise.then(
    () => "no failure",
    (error) => `${error.kind ?? error.name}: ${error.message}`,
  );
