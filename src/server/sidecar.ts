import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { DifyGitError, messageOf } from "../common/errors.ts";
import { defaultHome } from "../common/home.ts";
import { rootCause } from "../common/http.ts";
import { readSecret } from "../common/secrets.ts";
import { createApp } from "./api/app.ts";
import type { Context } from "./context.ts";
import { refuseUnsafeListen } from "./guards/guards.ts";
import type { Logger } from "./log.ts";
import { Metrics } from "./metrics.ts";
import { localQueue } from "./queue/local.ts";
import type { Queue, Work } from "./queue/queue.ts";
import { apiToken, loadSettings } from "./settings.ts";
import type { Store } from "./store/store.ts";
import { enrol } from "./tasks/enrol.ts";
import { Tasks } from "./tasks/tasks.ts";

export interface SidecarOptions {
  /** The path of dify-git.yaml. */
  config: string;
  host: string;
  port: number;
  log: Logger;
}

export interface Sidecar {
  /** Reads the file again. A bad file is logged, and changes nothing. */
  reload(): Promise<void>;
  /** How long the settings let running tasks go on at a stop. */
  drainMs(): number;
  /** Lets running tasks finish until `patience` aborts, and then closes everything. */
  stop(patience: AbortSignal): Promise<void>;
}

export async function startSidecar({ config, host, port, log }: SidecarOptions): Promise<Sidecar> {
  refuseUnsafeListen(host, await apiToken());
  const settings = await loadSettings(config);
  const home = defaultHome();
  const { store, openQueue } = await openStorage(home, log);
  const context: Context = { settings, home, store, log, metrics: new Metrics() };
  const tasks = await Tasks.open(context, openQueue);
  let app = createApp(context, tasks, host);
  // An idle connection outlasts a proxy's usual minute, or the proxy might send into one that is closing.
  const server = createServer({ requestTimeout: 60_000, keepAliveTimeout: 65_000 }, (request, response) =>
    app(request, response),
  );

  async function close(): Promise<void> {
    // A client may hold its connection open for as long as it likes.
    setTimeout(() => server.closeAllConnections(), 500).unref();
    await new Promise((closed) => server.close(closed));
    await tasks.close();
    await store.db.destroy();
  }

  try {
    await enrol(store, settings);
    const url = await listen(server, host, port);
    log.info(
      { url, sources: settings.sources.size, store: store.shared ? "postgres" : "sqlite" },
      "Listening",
    );
  } catch (error) {
    await tasks.drain(AbortSignal.abort()).finally(close);
    throw error;
  }
  tasks.run();

  return {
    async reload() {
      try {
        const next = await loadSettings(config);
        await enrol(store, next);
        context.settings = next;
        app = createApp(context, tasks, host);
        tasks.run();
        log.info({ sources: next.sources.size }, "Reloaded");
      } catch (error) {
        log.error(`Not reloaded, so the old settings stay in force. ${messageOf(error)}`);
      }
    },
    drainMs: () => context.settings.server.drainSeconds * 1000,
    async stop(patience) {
      // Requests are served to the last: a webhook that arrives now is stored for the next start.
      await tasks.drain(patience);
      await close();
    },
  };
}

interface Storage {
  store: Store;
  openQueue(work: Work): Promise<Queue>;
}

/** Only the driver in use is loaded. */
async function openStorage(home: string, log: Logger): Promise<Storage> {
  const url = (await readSecret("DIFY_GIT_DATABASE_URL"))?.trim();
  if (!url) {
    const { openSqlite } = await import("./store/sqlite.ts");
    return { store: await openSqlite(home), openQueue: async (work) => localQueue(work) };
  }
  const { openPostgres } = await import("./store/postgres.ts");
  const { sharedQueue } = await import("./queue/shared.ts");
  const onError = (error: Error) => log.warn(`The queue reports: ${messageOf(rootCause(error))}`);
  return { store: await openPostgres(url), openQueue: (work) => sharedQueue(url, work, onError) };
}

async function listen(server: Server, host: string, port: number): Promise<string> {
  await once(server.listen({ host, port, backlog: 2048 }), "listening").catch((error) => {
    throw new DifyGitError(
      "InvalidSetting",
      `Cannot listen: ${messageOf(error)}. Choose another --port or --host.`,
    );
  });
  return `http://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
}
