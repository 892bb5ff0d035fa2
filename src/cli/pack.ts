import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { DifyGitError, messageOf } from "../common/errors.ts";
import { sha256 } from "../common/hash.ts";
import { packageRoot } from "../common/package.ts";
import { formatSize } from "../common/words.ts";
import { packPlugin } from "../plugin/pack.ts";
import { print, say } from "./terminal.ts";

export async function pack({ out }: { out?: string }): Promise<void> {
  const { name, bytes } = await packPlugin(packageRoot);
  const path = out ?? name;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, bytes);
  } catch (error) {
    throw new DifyGitError(
      "InvalidSetting",
      `Cannot write ${path}: ${messageOf(error)}. Name another file with --out.`,
    );
  }
  await print(path);
  say(`${formatSize(bytes.length)}, SHA-256 ${sha256(bytes)}`);
  say(`Install it in Dify, then import ${join(packageRoot, "pipelines", "git-repository.pipeline")}`);
}
