import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { Ajv, type ErrorObject } from "ajv";
import { parse } from "yaml";
import { DifyGitError, messageOf } from "../common/errors.ts";
import { readSettingsFile } from "../common/settings-file.ts";
import { DATASOURCE, MANIFEST, PROVIDER } from "./schemas.ts";

// The schemas check every field. These types name only those that we read.
interface Manifest {
  name: string;
  version: string;
  icon: string;
  plugins: { datasources: [string] };
}

interface Provider {
  identity: { icon: string };
  datasources: [string];
}

export interface Declarations {
  manifest: Manifest;
  provider: Provider;
  datasource: object;
  /** The paths of the three files. */
  paths: string[];
  /** The icons, by their names in _assets. */
  assets: Map<string, Buffer>;
}

/** Reads what tells Dify about the plugin, and refuses what the daemon would. */
export async function loadDeclarations(root: string): Promise<Declarations> {
  const manifest = await load<Manifest>(root, "manifest.yaml", MANIFEST);
  const [providerPath] = manifest.plugins.datasources;
  const provider = await load<Provider>(root, providerPath, PROVIDER);
  const [datasourcePath] = provider.datasources;
  const datasource = await load<object>(root, datasourcePath, DATASOURCE);
  const assets = new Map<string, Buffer>();
  for (const icon of [manifest.icon, provider.identity.icon]) {
    const path = `_assets/${icon}`;
    assets.set(icon, await readFile(join(root, path)).catch((error) => refuse(path, messageOf(error))));
  }
  return { manifest, provider, datasource, paths: ["manifest.yaml", providerPath, datasourcePath], assets };
}

async function load<T>(root: string, path: string, schema: object): Promise<T> {
  const text = await readSettingsFile(join(root, path));
  let declared: unknown;
  try {
    declared = parse(text, { prettyErrors: true });
  } catch (error) {
    refuse(path, messageOf(error).replace(/:?\n.*/s, ""));
  }
  const isValid = new Ajv({ allErrors: true, validateFormats: false }).compile<T>(schema);
  return isValid(declared) ? declared : refuse(path, (isValid.errors ?? []).map(describe).join("; "));
}

function describe({ instancePath, message, params }: ErrorObject): string {
  const detail = params.allowedValues?.join(", ") ?? params.additionalProperty;
  return `${instancePath || "/"} ${message}${detail ? ` (${detail})` : ""}`;
}

function refuse(path: string, problem: string): never {
  throw new DifyGitError("InvalidSetting", `Invalid ${path}: ${problem}. Correct the file and run again.`);
}
