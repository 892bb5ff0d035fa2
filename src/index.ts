export { DifyGitError } from "./common/errors.ts";
export { type WebSiteInfo, type WebSiteInfoDetail, WebsiteCrawlDatasource } from "./crawl/contract.ts";
export { GitWebsiteCrawlDatasource } from "./crawl/datasource.ts";
export { GitDatasourceProvider } from "./crawl/provider.ts";
export { GitClient } from "./git/client.ts";
export { check } from "./sync/check.ts";
export type { Report } from "./sync/report.ts";
export type { CheckOptions, Source, SyncOptions } from "./sync/settings.ts";
export { sync } from "./sync/sync.ts";
