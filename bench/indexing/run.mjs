// Times how soon pages with images become searchable in the Dify at DIFY_URL: sent as they are, and by sync.
import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { readPages } from "../chunking/load.mjs";

const PAGES = 60;
const PATIENCE_MS = 30 * 60_000;
const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

const { DIFY_URL, DIFY_API_KEY } = process.env;
const [folder] = process.argv.slice(2);
if (!folder || !DIFY_URL || !DIFY_API_KEY) {
  console.error("Usage: DIFY_URL=... DIFY_API_KEY=... node bench/indexing/run.mjs <docs folder>");
  process.exit(2);
}

async function call(method, path, json) {
  const response = await fetch(DIFY_URL.replace(/(\/v1)?\/*$/, "/v1") + path, {
    method,
    headers: {
      authorization: `Bearer ${DIFY_API_KEY}`,
      "content-type": "application/json",
      connection: "close",
    },
    body: json && JSON.stringify(json),
  });
  const text = await response.text();
  if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${text}`);
  return JSON.parse(text || "{}");
}

// Only relative images, so that the result does not depend on anyone's web server.
const imagesOf = ({ text }) => [...text.matchAll(/!\[.*?\]\((.*?)\)/g)].map(([, target]) => target);
const pages = readPages(folder)
  .filter((page) => imagesOf(page).length > 0 && !imagesOf(page).some((target) => target.includes("//")))
  .slice(0, PAGES);
if (pages.length === 0) throw new Error(`No page in ${folder} has only relative images.`);

async function untilSearchable(id) {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await setTimeout(1000)) {
    const { data } = await call("GET", `/datasets/${id}/documents?limit=100`);
    const failed = data.find(({ display_status }) => display_status === "error");
    if (failed) throw new Error(`${failed.name}: ${failed.error}`);
    if (data.length !== pages.length) throw new Error(`${data.length} of ${pages.length} pages arrived.`);
    if (data.every(({ display_status }) => display_status === "available")) return data;
  }
  throw new Error("Dify did not finish indexing.");
}

/** From the first request until every page is available, in a new economy knowledge base. */
async function measure(send) {
  const name = `dify-git bench ${randomUUID().slice(0, 8)}`;
  const retrieval_model = {
    search_method: "keyword_search",
    reranking_enable: false,
    top_k: 3,
    score_threshold_enabled: false,
  };
  const { id } = await call("POST", "/datasets", { name, indexing_technique: "economy", retrieval_model });
  try {
    const start = performance.now();
    await send(id);
    const documents = await untilSearchable(id);
    const seconds = Number(((performance.now() - start) / 1000).toFixed(1));
    let chunks = 0;
    for (const document of documents) {
      chunks += (await call("GET", `/datasets/${id}/documents/${document.id}/segments?limit=1`)).total;
    }
    return { seconds, chunks };
  } finally {
    await call("DELETE", `/datasets/${id}`);
  }
}

async function sendAsTheyAre(id) {
  for (const { path, text } of pages) {
    const json = { name: path, text, indexing_technique: "economy", process_rule: { mode: "automatic" } };
    await call("POST", `/datasets/${id}/document/create-by-text`, json);
  }
}

function makeRepository(repo) {
  for (const { path, text } of pages) {
    mkdirSync(dirname(join(repo, path)), { recursive: true });
    writeFileSync(join(repo, path), text);
  }
  const git = (...args) => execFileSync("git", ["-C", repo, ...args]);
  git("init", "--quiet", "--initial-branch=main");
  git("add", ".");
  git("-c", "user.name=Bench", "-c", "user.email=bench@example.test", "commit", "--quiet", "-m", "Pages");
}

const scratch = mkdtempSync(join(tmpdir(), "dify-git-bench-"));
try {
  const repo = join(scratch, "docs");
  makeRepository(repo);
  const env = { ...process.env, DIFY_GIT_HOME: join(scratch, "home") };
  const ours = await measure((id) =>
    execFileSync(process.execPath, [MAIN, "sync", repo, "--dataset", id], { env, stdio: "pipe" }),
  );
  const theirs = await measure(sendAsTheyAre);
  const kilobytes = Math.round(Buffer.byteLength(pages.map(({ text }) => text).join("")) / 1000);
  console.log(`${pages.length} pages, ${kilobytes} KB, ${pages.flatMap(imagesOf).length} images`);
  console.table({ "as they are": theirs, "dify-git sync": ours });
  console.log(`${(theirs.seconds / ours.seconds).toFixed(1)} times sooner`);
} finally {
  rmSync(scratch, { recursive: true });
}
