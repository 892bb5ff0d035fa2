import { DifyGitError } from "./errors.ts";
import { readSettingsFile } from "./settings-file.ts";

/** A secret from its variable, or from the file that its `_FILE` twin names. Read anew at each call. */
export async function readSecret(name: string, env = process.env): Promise<string | undefined> {
  const file = env[`${name}_FILE`];
  if (!file) return env[name] || undefined;
  if (env[name])
    throw new DifyGitError("InvalidSetting", `Both ${name} and ${name}_FILE are set. Unset one of them.`);
  return (await readSettingsFile(file)).replace(/\n+$/, "") || undefined;
}
