import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { stringify } from "yaml";
import { DifyGitError, isKind } from "../common/errors.ts";
import { silent } from "../common/log.ts";
import { packageRoot } from "../common/package.ts";
import { readSecret } from "../common/secrets.ts";
import { count } from "../common/words.ts";
import { resolveRepo } from "../config/repo-path.ts";
import { apiRoot, difyAccess } from "../dify/access.ts";
import { checkDatasetName, findDataset } from "../dify/datasets.ts";
import { DifyHttp } from "../dify/http.ts";
import { GitClient } from "../git/client.ts";
import { credentialsFromEnvironment } from "../git/credentials.ts";
import { listFiles } from "../source/list.ts";
import { sourceName } from "../sync/names.ts";
import { Questions } from "./questions.ts";
import { print, say } from "./terminal.ts";

const FILE = "dify-git.yaml";
const variable = (name: string) => `\${${name}}`;

export async function init(): Promise<void> {
  if (existsSync(FILE)) {
    throw new DifyGitError("InvalidSetting", `${FILE} exists already. Edit it, or move it away first.`);
  }
  const questions = new Questions();
  try {
    const { git, ...repository } = await questions.untilRight(() => askRepository(questions));
    const selection = await questions
      .untilRight(() => askSelection(questions, git))
      .finally(() => git.close());
    const name = sourceName(undefined, await git.publicAddress());
    const { url, dataset } = await questions.untilRight(() => askDify(questions, name));

    const content = {
      dify: { url, api_key: variable("DIFY_API_KEY") },
      sources: { [name]: { ...repository, dataset, ...selection, schedule: "5m" } },
    };
    const schema = pathToFileURL(join(packageRoot, "dify-git.schema.json"));
    await writeFile(FILE, `# yaml-language-server: $schema=${schema}\n${stringify(content)}`, { flag: "wx" });
    await print(`Wrote ${FILE}.`);
    say(
      `With DIFY_API_KEY${repository.token ? " and DIFY_GIT_TOKEN" : ""} set, run: dify-git sync --config ${FILE}`,
    );
  } finally {
    questions.close();
  }
}

async function askRepository(questions: Questions) {
  const typed = await questions.ask("Repository (address or path)", existsSync(".git") ? "." : "");
  const branch = (await questions.ask("Branch (empty for the default)")) || undefined;
  const credentials = await credentialsFromEnvironment();
  const open = (token?: string) =>
    new GitClient(resolveRepo(typed), {
      branch,
      credentials: { ...credentials, token },
      usersGitSetup: true,
    });

  let { token } = credentials;
  let git = open(token);
  const { address } = git;
  const overHttp = address.transport === "https" || address.transport === "http";
  await git.head().catch(async (error) => {
    if (!overHttp || !isKind(error, "AuthenticationFailed")) throw error;
    token = await questions.askSecret("It is private. Access token");
    git = open(token);
  });
  const { revision } = await git.head();
  say(`Found ${revision.name} at ${revision.commit.slice(0, 12)}.`);
  const needsToken = overHttp && (token || address.token);
  // As it is shown, an address holds no secret.
  const repo = address.transport === "local" ? typed : address.shown;
  return { git, repo, branch, token: needsToken ? variable("DIFY_GIT_TOKEN") : undefined };
}

async function askSelection(questions: Questions, git: GitClient) {
  const subdir = (await questions.ask("Folder (empty for all)")) || undefined;
  const extensions = (await questions.ask("Extensions, such as md,mdx (empty for all)")) || undefined;
  const { files, noMatch } = await listFiles(git, { subdir, extensions });
  if (noMatch) throw new DifyGitError("InvalidSetting", noMatch);
  say(`That selects ${count(files.length, "file")}.`);
  return { subdir, extensions };
}

async function askDify(questions: Questions, source: string) {
  const url = apiRoot(await questions.ask("Dify's address", await readSecret("DIFY_URL")));
  const apiKey = (await readSecret("DIFY_API_KEY")) ?? (await questions.askSecret("Knowledge API key"));
  const dataset = await questions.ask("Knowledge base (name or id)", source);
  checkDatasetName(dataset);
  const dify = new DifyHttp(await difyAccess({ url, apiKey }), new AbortController().signal, silent);
  const found = await findDataset(dify, dataset).finally(() => dify.close());
  say(found ? `It holds ${count(found.totals.documents, "document")}.` : "The first sync will create it.");
  return { url, dataset };
}
