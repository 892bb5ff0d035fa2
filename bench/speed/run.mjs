// npm run bench -- [repository] [--subdir D] [--extensions L] [--only PART] [--files N] [--runs N]
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { coldCrawl } from "./crawl.mjs";
import { DIFY_GIT, measure, race, show, times } from "./measure.mjs";
import { copy, generate, git } from "./repositories.mjs";
import { firstSync, scaling } from "./sync.mjs";

const text = (usual) => ({ type: "string", default: usual });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    subdir: text(""),
    extensions: text("md,mdx"),
    only: text(""),
    files: text("100000"),
    runs: text("5"),
  },
});
const [repository] = positionals;
const runs = Number(values.runs);
const selection = { subdir: values.subdir, extensions: values.extensions.toLowerCase().split(",") };

const PARTS = {
  async "start-up"() {
    const contenders = {
      ours: () => measure([...DIFY_GIT, "--help"]),
      node: () => measure([process.execPath, "-e", "0"]),
    };
    const { ours, node } = await race(contenders, 21);
    console.log("\nStart-up");
    show("dify-git --help", ours, `${times(ours, node)} node`);
    show("node alone", node);
  },
  crawl: async () =>
    coldCrawl(
      repository ?? "generated pages",
      repository ? copy(repository) : await generate(1000, 8000),
      selection,
      runs,
    ),
  "first-sync": () => firstSync(1000),
  scaling: () => scaling(Number(values.files), runs),
};

const only = values.only || (repository && "crawl");
if (only && !PARTS[only]) throw new Error(`--only takes one of: ${Object.keys(PARTS).join(", ")}`);
console.log(
  `${cpus().length} cores (${cpus()[0].model}), Node ${process.version}, ${git(".", "--version").trim()}`,
);
for (const part of only ? [only] : Object.keys(PARTS)) await PARTS[part]();
