import { DifyGitError, messageOf } from "../common/errors.ts";
import { LIMITS } from "../common/limits.ts";
import type { Log } from "../common/log.ts";
import { count } from "../common/words.ts";
import type { WebSiteInfo, WebSiteInfoDetail } from "../crawl/contract.ts";
import { GitWebsiteCrawlDatasource } from "../crawl/datasource.ts";
import { GitDatasourceProvider } from "../crawl/provider.ts";
import type { GitAccess } from "../git/client.ts";
import type { Exchange } from "./exchange.ts";
import type { Reply, Request } from "./messages.ts";
import { daemonStorage } from "./storage.ts";

export const VALIDATE = "validate_datasource_credentials";
const CRAWL = "invoke_website_datasource_get_crawl";

interface Context {
  exchange: Exchange;
  access: GitAccess;
  log: Log;
}

const result = (value: WebSiteInfo | true): Reply => ({ type: "stream", data: { result: value } });

/** A last message with no files and the widest counts. What it leaves of a line is the room for files. */
const BARE_RESULT = result({
  web_info_list: [],
  status: "completed",
  total: LIMITS.filesPerSource,
  completed: LIMITS.filesPerSource,
});

export async function perform(request: Request, context: Context): Promise<void> {
  if (request.action === CRAWL) return crawl(request, context);
  if (request.action === VALIDATE) return validate(request, context);
  throw new DifyGitError(
    "InvalidRequest",
    `Unknown action: ${request.action}. This Dify may need a newer version of the plugin.`,
  );
}

async function validate({ credentials }: Request, { exchange, access }: Context): Promise<void> {
  await new GitDatasourceProvider(access)._validate_credentials(credentials);
  await exchange.reply(result(true));
}

/** Dify drops the files of a `processing` message, so they all wait for the `completed` one. */
async function crawl(request: Request, { exchange, access, log }: Context): Promise<void> {
  const datasource = new GitWebsiteCrawlDatasource(
    { ...access, credentials: request.credentials },
    { storage: daemonStorage(exchange), log, maxResultBytes: exchange.roomBeside(BARE_RESULT) },
  );
  const files: WebSiteInfoDetail[] = [];
  let allDelivered = false;
  try {
    for await (const batch of datasource._get_website_crawl(request.datasource_parameters)) {
      files.push(...batch.web_info_list);
      const isLast = batch.status === "completed";
      // The line is out before the generator resumes and moves the cursor.
      await exchange.reply(result({ ...batch, web_info_list: isLast ? files : [] }));
      allDelivered = isLast && batch.completed === batch.total;
    }
  } catch (error) {
    // An error now would take a good result off the user's page. After a part it must: that part would come again.
    if (!allDelivered) throw error;
    log("error", `The cursor was not saved, so the next run lists these files again. ${messageOf(error)}`);
  }
  log("info", `Delivered ${count(files.length, "file")}.`);
}
