import { resolve } from "node:path";
import envPaths from "env-paths";

/** The folder for caches and state. */
export function defaultHome(): string {
  return resolve(process.env.DIFY_GIT_HOME || envPaths("dify-git", { suffix: "" }).data);
}
