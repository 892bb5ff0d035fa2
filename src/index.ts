export { DifyGitError } from "./common/errors.ts";
export { type WebSiteInfo, type WebSiteInfoDetail, WebsiteCrawlDatasource } from "./crawl/contract.ts";
export { GitWebsiteCrawlDatasource } from "./crawl/datasource.ts";
export { GitDatasourceProvider } from "./crawl/provider.ts";
export { GitClient } from "./git/client.ts";
