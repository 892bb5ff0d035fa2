import { defaultHome } from "../common/home.ts";
import { count } from "../common/words.ts";
import { resolveRepo } from "../config/repo-path.ts";
import type { Selection } from "../content/selection.ts";
import type { Omission } from "../crawl/contract.ts";
import { GitWebsiteCrawlDatasource } from "../crawl/datasource.ts";
import { fileStorage } from "../crawl/file-storage.ts";
import { credentialsFromEnvironment } from "../git/credentials.ts";
import { EXIT, interruptible } from "./exit.ts";
import { print, printJson, say, showProgress } from "./terminal.ts";

interface Flags extends Selection {
  branch?: string;
  tag?: string;
  full?: boolean;
  json?: boolean;
}

export function crawl(repo: string, { full, json, ...selection }: Flags): Promise<number> {
  return interruptible(async (signal) => {
    const started = performance.now();
    const omitted: Omission[] = [];
    const home = defaultHome();
    const datasource = new GitWebsiteCrawlDatasource(
      { credentials: await providerCredentials(), home, usersGitSetup: true, signal },
      {
        storage: fileStorage(home),
        onOmitted: (file) => omitted.push(file),
        // The summary names each omitted file.
        log: (_, message) => /^(Skipping|Failed to read) /.test(message) || say(message),
      },
    );
    const parameters = {
      ...selection,
      repo_url: resolveRepo(repo),
      sync_mode: full ? "full" : "incremental",
    };
    let delivered = 0;
    for await (const batch of datasource._get_website_crawl(parameters)) {
      if (json) await printJson(batch);
      else for (const { title } of batch.web_info_list) await print(title);
      delivered += batch.web_info_list.length;
      showProgress("Reading", batch.completed, batch.total);
    }

    for (const { path, action, reason } of omitted) say(`${action} ${path}: ${reason}`);
    const failed = omitted.filter(({ action }) => action === "failed").length;
    const seconds = ((performance.now() - started) / 1000).toFixed(1);
    say(
      `Delivered ${count(delivered, "file")}, skipped ${omitted.length - failed}, failed ${failed}, in ${seconds} s.`,
    );
    if (!full && delivered + omitted.length === 0)
      say("A crawl delivers what changed since the last one. Add --full for all.");
    return failed > 0 ? EXIT.someFailed : EXIT.done;
  });
}

async function providerCredentials() {
  const credentials = await credentialsFromEnvironment();
  return {
    access_token: credentials.token,
    username: credentials.username,
    ssh_private_key: credentials.sshKey,
    ssh_passphrase: credentials.sshPassphrase,
    known_hosts: credentials.knownHosts,
    ca_certificate: credentials.caCertificate,
  };
}
