// Installs the package as users get it, outside the checkout. `npm run test:install` runs this.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { expect, onTestFinished, test, vi } from "vitest";
import { mirror } from "../support/mirror.ts";
import { scratch } from "../support/scratch.ts";

const run = async (program, args, options = {}) => (await promisify(execFile)(program, args, options)).stdout;

async function tarball() {
  const folder = scratch();
  await run("npm", ["pack", "--pack-destination", folder]);
  return join(folder, readdirSync(folder)[0]);
}

const PROGRAM = `
import { check, GitClient, type Report } from "dify-git";
const [repo = "", url = "", apiKey = ""] = [process.argv[2], process.env.DIFY_URL, process.env.DIFY_API_KEY];
const report: Report = await check({ repo, dataset: "Handbook", name: "served" }, { dify: { url, apiKey } });
// @ts-expect-error
const wrong: string = report.counts.unchanged;
console.log(wrong, (await new GitClient(repo).readFile("a.md")).toString());
`;

test.each([
  ["the tarball", tarball],
  ["a git URL", () => `git+${pathToFileURL(".")}`],
])(
  "installed from %s, it crawls, syncs, serves, packs and imports",
  async (_, specifier) => {
    const { repo, env, names } = await mirror({ "a.md": "Alpha." });
    const cwd = scratch();
    const options = { cwd, env: { ...process.env, ...env, DIFY_GIT_HOME: scratch() } };
    writeFileSync(join(cwd, "package.json"), '{"type": "module"}');
    await run("npm", ["install", "--prefer-offline", "--no-audit", await specifier(), "@types/node@20"], {
      cwd,
    });
    const command = join(cwd, "node_modules/.bin/dify-git");

    const shipped = readdirSync(join(cwd, "node_modules/dify-git"));
    expect(shipped.filter((name) => /^(src|test|bench|scripts|examples|\.)/.test(name))).toEqual([]);
    expect(await run(command, ["crawl", repo.path], options)).toBe("a.md\n");
    expect(await run(command, ["sync", repo.path, "--dataset", "Handbook"], options)).toContain("1 created");
    expect(await run(command, ["pack"], options)).toMatch(/\.difypkg\n$/);

    const served = { repo: repo.path, dataset: "Handbook", schedule: "1s" };
    writeFileSync(join(cwd, "dify-git.yaml"), JSON.stringify({ sources: { served } }));
    const sidecar = spawn(command, ["serve", "--port", "0"], options);
    onTestFinished(() => void sidecar.kill("SIGKILL"));
    const [line] = await once(createInterface(sidecar.stderr), "line");
    expect((await fetch(/http:[^"]+/.exec(line)[0])).status).toBe(200);
    await vi.waitUntil(() => names().includes("served:a.md"), { timeout: 30_000 });
    sidecar.kill("SIGTERM");
    expect(await once(sidecar, "exit")).toEqual([0, null]);

    writeFileSync(join(cwd, "program.ts"), PROGRAM);
    const flags = [
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2023",
      "--lib",
      "es2023",
      "--types",
      "node",
    ];
    await run(resolve("node_modules/.bin/tsc"), [...flags, "program.ts"], options);
    expect(await run(process.execPath, ["program.js", repo.path], options)).toBe("1 Alpha.\n");
  },
  400_000,
);
