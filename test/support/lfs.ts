import { sha256 } from "../../src/common/hash.ts";

/** What git holds in place of a file that is in LFS. */
export const lfsPointer = (content, size = Buffer.byteLength(content)) =>
  `version https://git-lfs.github.com/spec/v1\noid sha256:${sha256(content)}\nsize ${size}\n`;

/** The batch API and its downloads, for a server that has these contents. Without any, it has no LFS. */
export function answerLfs(contents, origin, { path, body }, response) {
  const find = (oid) => contents?.find((content) => sha256(content) === oid);
  const [, folder, name] = /^(.*)\/([^/]+)$/.exec(path);
  if (!contents || name !== "batch") return response.writeHead(find(name) ? 200 : 404).end(find(name));
  const objects = JSON.parse(body).objects.map(({ oid, size }) =>
    find(oid)
      ? { oid, size, actions: { download: { href: `${origin}${folder}/${oid}` } } }
      : { oid, size, error: { code: 404, message: "Object does not exist" } },
  );
  response
    .writeHead(200, { "Content-Type": "application/vnd.git-lfs+json" })
    .end(JSON.stringify({ objects }));
}
