import { join } from "node:path";
import { shortHash } from "../common/hash.ts";
import { defaultHome } from "../common/home.ts";
import { withLock } from "../common/lock.ts";
import { silent } from "../common/log.ts";
import { apiRoot } from "../dify/access.ts";
import { DifyHttp } from "../dify/http.ts";
import { GitClient } from "../git/client.ts";
import { sourceName } from "./names.ts";
import { findOrigin } from "./origin.ts";
import type { Run } from "./run.ts";
import type { Source, SyncOptions } from "./settings.ts";
import { checkSource } from "./validate.ts";

/** Checks the settings, waits for the source's turn on this machine, and lends `work` what it needs. */
export async function withRun<T>(
  source: Source,
  options: SyncOptions,
  work: (run: Run) => Promise<T>,
): Promise<T> {
  await checkSource(source);
  const { home = defaultHome(), log = silent, onProgress } = options;
  const address = await new GitClient(source.repo, options).publicAddress();
  const name = sourceName(source.name, address);
  const turn = join(home, "sync", "turns", shortHash(`${apiRoot(options.dify.url)} ${name}`));
  const onWait = () => log("info", `Waiting for another run of "${name}" to end.`);

  // The remote is asked only now, or a run that had waited could bring back an older commit.
  return withLock(turn, { signal: options.signal, onWait, reclaim: true }, async (lost) => {
    const signal = options.signal ? AbortSignal.any([options.signal, lost]) : lost;
    const { branch, tag, credentials } = source;
    const git = new GitClient(source.repo, { ...options, home, signal, branch, tag, credentials });
    const dify = new DifyHttp(options.dify, signal, log);
    try {
      const origin = await findOrigin(git, address, source);
      options.onHead?.(origin);
      const progress: Run["progress"] = (stage, done, total) => onProgress?.({ stage, done, total });
      return await work({ source, name, options, home, git, origin, dify, signal, log, progress });
    } finally {
      await Promise.all([git.close(), dify.close()]);
    }
  });
}
