import { DifyGitError } from "../common/errors.ts";
import { resolveRepo } from "../config/repo-path.ts";
import { type DifyAccess, difyAccess } from "../dify/access.ts";
import { credentialsFromEnvironment } from "../git/credentials.ts";
import type { Source } from "../sync/settings.ts";

export interface SourceFlags extends Partial<Source> {
  config?: string;
  difyUrl?: string;
  concurrency?: number;
  pipelineInput?: string[];
}

const FOR_ALL_SOURCES = ["maxDelete", "indexTimeout", "pipelineInputs"];

/** The sources that a command names: one by its flags, or several in a file. */
export async function chooseSources(
  names: string[],
  { config: path, difyUrl, concurrency, pipelineInput, ...flags }: SourceFlags,
): Promise<{ sources: Source[]; dify: DifyAccess }> {
  const settings = {
    ...flags,
    allow: flags.allow?.flatMap(splitList),
    pipelineInputs: pipelineInput && Object.fromEntries(pipelineInput.map(splitInput)),
  };
  if (path === undefined) {
    const [repo, ...more] = names;
    const { dataset } = flags;
    if (repo === undefined || dataset === undefined || more.length > 0) {
      throw new DifyGitError(
        "InvalidSetting",
        "Name one repository and a --dataset, or a file with --config.",
      );
    }
    const credentials = await credentialsFromEnvironment();
    const source = { ...settings, repo: resolveRepo(repo), dataset, credentials };
    return { sources: [source], dify: await difyAccess({ url: difyUrl, concurrency }) };
  }

  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  const [stray] = given.find(([name]) => !FOR_ALL_SOURCES.includes(name)) ?? [];
  if (stray) {
    const flag = stray.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    throw new DifyGitError("InvalidSetting", `--${flag} does not go with --config. Set it in the file.`);
  }
  const config = await (await import("../config/config.ts")).Config.open(path);
  const sources: Source[] = [];
  for (const name of new Set(names.length > 0 ? names : config.names)) {
    sources.push({ ...(await config.source(name, false)).source, ...Object.fromEntries(given) });
  }
  const dify = await config.dify(difyUrl);
  return { sources, dify: { ...dify, concurrency: concurrency ?? dify.concurrency } };
}

function splitInput(typed: string): [name: string, value: string] {
  const [, name, value = ""] = /^(\w+)=(.*)$/s.exec(typed) ?? [];
  if (name) return [name, value];
  throw new DifyGitError("InvalidSetting", "Invalid --pipeline-input. Write it as name=value.");
}

/** `checkSource` refuses a word that is not of the right kind. */
const splitList = <Word extends string>(list: Word) => list.split(",").map((word) => word.trim() as Word);
