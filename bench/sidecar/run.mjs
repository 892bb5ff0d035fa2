// 200 sources and a burst of 1,000 webhooks, on loopback. docs/sidecar.md has the method and the figures.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import { repository, SECRET, startDify, startSidecar } from "./rig.mjs";

const SOURCES = 200;
const FILES = 10;
const WEBHOOKS = 1000;
const CONNECTIONS = 100;
const LONE_PUSHES = 20;
const MOST_MEGABYTES = 200;

const folder = mkdtempSync(join(tmpdir(), "dify-git-bench-"));
const dify = await startDify();
const names = Array.from({ length: SOURCES }, (_, index) => `source-${index}`);
const commitTo = new Map(names.map((name) => [name, repository(join(folder, `${name}.git`))]));
const page = (words) => `# Page\n\n${"A sentence of the page. ".repeat(80)}\n\n${words}`;
const files = Object.fromEntries(Array.from({ length: FILES }, (_, index) => [`${index}.md`, page(index)]));
for (const name of names) await commitTo.get(name)(files);

const sources = Object.fromEntries(
  names.map((name) => [name, { repo: `./${name}.git`, dataset: name, webhook_secret: SECRET }]),
);
const config = join(folder, "dify-git.yaml");
writeFileSync(config, JSON.stringify({ dify: { url: dify.url, api_key: dify.apiKey }, sources }));
const sidecar = await startSidecar(config, join(folder, "home"));

/** Asks as an open status page does. */
async function allSettled() {
  const busy = ({ state, active }) => state === "new" || active.length > 0;
  while ((await sidecar.get("/api/sources")).sources.some(busy)) await sleep(1000);
}

/** From sending a webhook until its task has ended, with everything indexed. */
async function delayOf({ task_id, sentAt }) {
  for (;;) {
    const { finished_at } = await sidecar.get(`/api/tasks/${task_id}`);
    if (finished_at) return Date.parse(finished_at) - sentAt;
    await sleep(100);
  }
}

function spread(times) {
  const at = (share) => times.toSorted((a, b) => a - b)[Math.ceil(share * times.length) - 1];
  return `median ${at(0.5)} ms, 95th percentile ${at(0.95)} ms, longest ${at(1)} ms`;
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
const began = Date.now();
await allSettled();
console.log(`First sync of ${SOURCES} sources: ${((Date.now() - began) / 1000).toFixed(1)} s`);

const lone = [];
for (const name of names.slice(0, LONE_PUSHES)) {
  await commitTo.get(name)({ "1.md": page("A lone push") });
  lone.push(await delayOf(await sidecar.push(name)));
}
console.log(`Push to sync, alone: ${spread(lone)}`);

// Each source's last commit comes just before its last webhook, so losing that one leaves a stale mirror.
const limit = pLimit(CONNECTIONS);
for (const name of names) await commitTo.get(name)({ "0.md": page("An early push") });
const burstBegan = Date.now();
const early = await limit.map(Array.from({ length: WEBHOOKS - SOURCES }), (_, index) =>
  sidecar.push(names[index % SOURCES]),
);
const last = await pLimit(8).map(names, async (name) => {
  await commitTo.get(name)({ "0.md": page("The last push") });
  return sidecar.push(name);
});
const pushes = [...early, ...last];
console.log(`${pushes.length} webhooks sent in ${((Date.now() - burstBegan) / 1000).toFixed(1)} s`);
console.log(`Answers: ${spread(pushes.map(({ answerMs }) => answerMs))}`);
await allSettled();

const tasks = new Map();
for (const id of new Set(pushes.map(({ task_id }) => task_id)))
  tasks.set(id, await sidecar.get(`/api/tasks/${id}`));
const answered = ({ task_id, sentAt }) =>
  tasks.get(task_id).status === "completed" && Date.parse(tasks.get(task_id).started_at) >= sentAt;
const lost = pushes.filter((push) => push.status !== 202 || !answered(push));
const isFresh = (documents) =>
  documents.length === FILES && documents.some(({ text }) => text.endsWith("The last push"));
const stale = names.filter((name) => !isFresh(dify.documents(name)));
const peak = sidecar.peakMegabytes();
console.log(
  `Push to sync, in the burst: ${spread(pushes.map(({ task_id, sentAt }) => Date.parse(tasks.get(task_id).finished_at) - sentAt))}`,
);
console.log(`${tasks.size} tasks, ${lost.length} webhooks lost, ${stale.length} mirrors stale`);
console.log(`Peak resident memory: ${peak.toFixed(0)} MB. Load average: ${loadavg()[0].toFixed(1)}`);

await sidecar.stop();
await dify.close();
rmSync(folder, { recursive: true });
const overweight = !process.env.DIFY_GIT_DATABASE_URL && peak >= MOST_MEGABYTES;
process.exitCode = lost.length + stale.length > 0 || overweight ? 1 : 0;
