import { type Log, printable } from "../common/log.ts";
import { count } from "../common/words.ts";
import { describeSkip, logSkip, type Skip } from "../content/skips.ts";
import { toText } from "../content/text.ts";
import { parseAddress } from "../git/address.ts";
import { GitClient } from "../git/client.ts";
import { checkSelection } from "../source/list.ts";
import { readFiles } from "../source/read.ts";
import { type WebSiteInfo, type WebSiteInfoDetail, WebsiteCrawlDatasource } from "./contract.ts";
import { Cursor } from "./cursor.ts";
import { configHash, parseCredentials, parseParameters } from "./parameters.ts";
import { credentialsFor } from "./provider.ts";
import { Room } from "./room.ts";
import { findWork, type Work } from "./work.ts";

const BATCH_SIZE = 50;

export class GitWebsiteCrawlDatasource extends WebsiteCrawlDatasource {
  readonly #log: Log = (level, message) => this.session.log?.(level, printable(message));

  /** Yields the repository's files in batches. The cursor moves when the consumer asks for more after the last. */
  async *_get_website_crawl(input: Record<string, unknown>): AsyncGenerator<WebSiteInfo, void> {
    const parameters = parseParameters(input);
    const { repo_url, tag } = parameters;
    const address = parseAddress(repo_url);
    // Dify's form starts with `main` filled in, which must not overrule a link to another branch.
    const linked = "link" in address && address.link;
    const branch = linked && parameters.branch === "main" ? undefined : parameters.branch;
    await checkSelection(parameters);
    const credentials = credentialsFor(address, parseCredentials(this.runtime.credentials));
    const git = new GitClient(repo_url, { ...this.runtime, credentials, branch, tag });
    const hash = configHash(address.shown, parameters);
    try {
      const cursor = await Cursor.load(this.session.storage, hash);
      const work = await findWork(git, parameters, cursor, this.#log);
      const { commit, full, files, failed } = work;
      const done = yield* this.#batches(
        this.#details(git, work, hash),
        files.length,
        parameters.oversize === "parts",
      );
      const next = files[done]?.path;
      if (next === undefined) return await cursor.finish(commit, failed);
      await cursor.pause({ commit, full, next, failed });
      this.#log(
        "warn",
        `Delivered one part. Run again for the remaining ${count(files.length - done, "file")}.`,
      );
    } finally {
      await git.close();
    }
  }

  /** Returns how many of the files were dealt with, which is all unless the result goes in parts. */
  async *#batches(
    details: AsyncGenerator<WebSiteInfoDetail | undefined, void>,
    total: number,
    inParts: boolean,
  ): AsyncGenerator<WebSiteInfo, number> {
    const room = new Room(this.session.maxResultBytes);
    let batch: WebSiteInfoDetail[] = [];
    let completed = 0;
    let delivered = false;
    for await (const detail of details) {
      const fit = detail && room.take(detail);
      if (detail && fit !== "taken" && !inParts) throw await room.refusal(detail, details);
      if (fit === "full") break;
      if (batch.length === BATCH_SIZE) {
        yield { web_info_list: batch, status: "processing", total, completed };
        batch = [];
      }
      if (detail && fit === "never")
        this.#skip(detail.title, { reason: "large", detail: "it alone overfills a part" });
      else if (detail) batch.push(detail);
      delivered ||= batch.length > 0;
      completed++;
    }
    yield {
      web_info_list: batch,
      status: "completed",
      ...(delivered ? { total, completed } : { total: 0, completed: 0 }),
    };
    return completed;
  }

  /** One value for each file: its detail, or nothing if it was skipped or added to `work.failed`. */
  async *#details(
    git: GitClient,
    work: Work,
    hash: string,
  ): AsyncGenerator<WebSiteInfoDetail | undefined, void> {
    const description = `Git: ${git.address.shown} @ ${(await git.head()).revision.name}`;
    for await (const reading of readFiles(git, work.files)) {
      const { path, encoding } = reading.file;
      const result = "bytes" in reading ? await toText(reading.bytes, encoding) : reading;
      if ("skip" in result) this.#skip(path, result.skip);
      if ("error" in result) {
        work.failed.push(path);
        this.#log("warn", `Failed to read file: ${path}: ${result.error}`);
        this.session.onOmitted?.({ path, action: "failed", reason: result.error });
      }
      yield "text" in result
        ? { title: path, content: result.text, source_url: `git:${hash}:${path}`, description }
        : undefined;
    }
  }

  #skip(path: string, skip: Skip): void {
    logSkip(this.#log, path, skip);
    this.session.onOmitted?.({ path, action: "skipped", reason: describeSkip(skip) });
  }
}
