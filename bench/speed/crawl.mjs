import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { createReadStream, statSync } from "node:fs";
import { createInterface } from "node:readline";
import { gitAlone, peers } from "./contenders.mjs";
import { DIFY_GIT, measure, race, show, times } from "./measure.mjs";
import { git, serve } from "./repositories.mjs";

export function crawl(url, { subdir, extensions }) {
  return measure([
    ...DIFY_GIT,
    "crawl",
    url,
    "--json",
    "--subdir",
    subdir,
    "--extensions",
    extensions.join(),
  ]);
}

const blobOf = (text) =>
  createHash("sha1")
    .update(`blob ${Buffer.byteLength(text)}\0${text}`)
    .digest("hex");

/** Every selected file must have come once, with git's own bytes, unless it is no text. Returns how many came. */
export async function verify({ output }, path, { subdir, extensions }) {
  const entries = git(path, "ls-tree", "-r", "-z", "HEAD", "--", subdir || ".").split("\0");
  const wanted = entries
    .map((entry) => /^100\d+ blob (\w+)\t(.*)$/s.exec(entry))
    .filter((match) => extensions.some((extension) => match?.[2].toLowerCase().endsWith(`.${extension}`)));
  const left = new Map(wanted.map(([, blob, name]) => [name, blob]));
  for await (const line of createInterface(createReadStream(output))) {
    for (const { title, content } of JSON.parse(line).web_info_list) {
      assert(
        [blobOf(content), blobOf(`\ufeff${content}`)].includes(left.get(title)),
        `${title} differs from git's`,
      );
      left.delete(title);
    }
  }
  for (const [name, blob] of left) {
    assert.match(
      git(path, "cat-file", "blob", blob),
      /^\s*$|[\0\ufffd]|^[\s\S]{5242881}/,
      `${name} is missing`,
    );
  }
  return wanted.length - left.size;
}

export async function coldCrawl(title, path, selection, runs) {
  const [file, remote] = [`file://${path}`, (await serve(path)).url];
  const others = peers(file, selection);
  const results = await race(
    {
      local: () => crawl(file, selection),
      gitFile: () => gitAlone(file, selection),
      gitInPlace: () => gitAlone(path, selection),
      remote: () => crawl(remote, selection),
      gitRemote: () => gitAlone(remote, selection),
      ...others,
    },
    runs,
  );
  const files = await verify(results.local, path, selection);
  await verify(results.remote, path, selection);
  const size = ({ output }) => `${(statSync(output).size / 1e6).toFixed(1)} MB`;
  const against = (ours, alone) =>
    `${times(ours, alone)} git; target ${(1.5 * alone.seconds + 0.2).toFixed(3)} s`;

  console.log(`\nCold crawl of ${title}: ${files} files, ${size(results.gitFile)}, all equal to git's`);
  show("dify-git, file://", results.local, against(results.local, results.gitFile));
  show("git alone, file://", results.gitFile);
  show("git alone, in place", results.gitInPlace);
  show("dify-git, git://", results.remote, against(results.remote, results.gitRemote));
  show("git alone, git://", results.gitRemote);
  for (const name of Object.keys(others)) {
    show(
      `${name}, file://`,
      results[name],
      `${times(results[name], results.local)} dify-git; wrote ${size(results[name])}`,
    );
  }
}
