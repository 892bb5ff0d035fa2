import type { Storage } from "../crawl/contract.ts";
import type { Exchange } from "./exchange.ts";

/** The workspace's storage in the daemon. Its values travel as hex. */
export function daemonStorage(exchange: Exchange): Storage {
  /** `get` and `del` answer a missing key with the same error as a broken disk, so ask first. */
  const ifPresent = async (opt: "get" | "del", key: string) =>
    (await exchange.callStorage({ opt: "exist", key })) ? exchange.callStorage({ opt, key }) : undefined;

  return {
    async get(key) {
      const hex = await ifPresent("get", key);
      return typeof hex === "string" ? Buffer.from(hex, "hex").toString() : undefined;
    },
    async set(key, value) {
      // Daemon 0.5.1 counts every overwrite against the quota again. Deleting gives the room back.
      await ifPresent("del", key);
      await exchange.callStorage({ opt: "set", key, value: Buffer.from(value).toString("hex") });
    },
    async delete(key) {
      await ifPresent("del", key);
    },
  };
}
