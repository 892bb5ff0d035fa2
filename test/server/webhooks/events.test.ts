import { expect, test } from "vitest";
import { concerns } from "../../../src/server/webhooks/events.ts";
import { PUSHES } from "./deliveries.ts";

const branch = (name) => ({ kind: "branch", name });
const event = (payload, headers = {}) => ({ headers, body: Buffer.from(JSON.stringify(payload)) });
const ON_MAIN = { ref: branch("main"), branch: "main" };

test.each(Object.entries(PUSHES))("%s: only the followed branch or a tag in question counts", (_, push) => {
  const refs = ["refs/heads/发布/2.x", "refs/heads/2.x", "refs/tags/v2.1.0"];
  const counted = (followed) => refs.filter((ref) => concerns(push(ref, "secret"), followed));
  expect(counted({ ref: branch("发布/2.x"), branch: "发布/2.x" })).toEqual(["refs/heads/发布/2.x"]);
  expect(counted({ ref: { kind: "tag", name: "v2.0.0" }, tag: "^2" })).toEqual(["refs/tags/v2.1.0"]);
});

const REFS = ["heads/main", "heads/master", "heads/v1", "tags/v1", "pull/1/head"];
const PINNED = { kind: "commit", name: "abc1234" };

test.each([
  ["nothing known yet", {}, REFS],
  ["the default branch, or main once it exists", { ref: branch("master") }, ["heads/main", "heads/master"]],
  ["HEAD", { ref: branch("master"), branch: "HEAD" }, ["heads/master"]],
  ["a detached HEAD", { ref: PINNED }, REFS],
  ["a branch before its first sync", { branch: ' "master" ' }, ["heads/master"]],
  ["a branch by its full name", { branch: "refs/heads/master" }, ["heads/master"]],
  ["a branch named as a clone names it", { branch: "origin/master" }, ["heads/master"]],
  ["a branch that was set since the last sync", { ref: branch("main"), branch: "master" }, ["heads/master"]],
  ["one tag, or a branch that takes its name", { branch: "v1" }, ["heads/v1", "tags/v1"]],
  ["a commit", { ref: PINNED, branch: "abc1234" }, []],
  ["a commit that has not been found", { branch: "abc1234" }, REFS],
])("following %s", (_, followed, expected) => {
  expect(REFS.filter((ref) => concerns(event({ ref: `refs/${ref}` }), followed))).toEqual(expected);
});

test.each([{ "x-github-event": "ping" }, { "x-gitee-ping": "true" }, { "x-event-key": "diagnostics:ping" }])(
  "the ping %o concerns nobody",
  (headers) => expect(concerns(event({ ref: "refs/heads/main" }, headers), {})).toBe(false),
);

test("a created or deleted ref counts like a push", () => {
  expect(concerns(event({ ref: "v2.1.0", ref_type: "tag" }), { tag: "^2" })).toBe(true);
  expect(concerns(event({ ref: "v2.1.0", ref_type: "branch" }), { tag: "^2" })).toBe(false);
  const deleted = (name) => event({ push: { changes: [{ old: { type: "branch", name }, new: null }] } });
  expect(["main", "other"].map((name) => concerns(deleted(name), ON_MAIN))).toEqual([true, false]);
});

test("one followed ref among several is enough", () => {
  const changes = [{ refId: "refs/heads/other" }, { refId: "refs/heads/main" }];
  expect(concerns(event({ changes }), ON_MAIN)).toBe(true);
});

test("the repository that a payload names makes no difference", () => {
  const repository = { clone_url: "https://elsewhere.example/other.git" };
  expect(concerns(event({ ref: "refs/heads/main", repository }), ON_MAIN)).toBe(true);
});

test.each([
  "",
  "not JSON",
  "payload=%7B%",
  "null",
  '{"ref":7}',
  '{"ref":"other"}',
  '{"changes":[]}',
  '{"action":"edited","changes":{"default_branch":{"from":"master"}}}',
  '{"resource":{"pushId":14}}',
])("in doubt, %j counts", (text) => {
  expect(concerns({ headers: {}, body: Buffer.from(text) }, ON_MAIN)).toBe(true);
});
