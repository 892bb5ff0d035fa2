import { describe, expect, test } from "vitest";
import { readRecording, recordingsOf, replay } from "../support/dify/replay.ts";

describe.each(["1.11.1", "1.15.0"])("the stand-in answers as Dify %s did", (version) => {
  test.each(recordingsOf(version))("%s", async (name) => {
    expect(await replay(version, readRecording(version, name))).toEqual([]);
  });
});

describe("a replay notices", () => {
  const OTHER_ID = "11111111-1111-4111-8111-111111111111";
  const listing = (steps) => steps.find((step) => step.note === "list documents").response;
  const chunks = (steps) => steps.find((step) => step.note === "chunks").response;
  const overwritten = (steps) => steps.find((step) => step.note?.startsWith("same name again")).response;

  test.each([
    ["a status", "/status", (steps) => Object.assign(steps[1], { status: 422 })],
    ["a message", "/message", (steps) => Object.assign(steps[1].response, { message: "Other." })],
    ["a chunk's text", "/content", (steps) => Object.assign(chunks(steps).data[0], { content: "other" })],
    ["a missing field", "/extra", (steps) => Object.assign(listing(steps), { extra: 1 })],
    ["a surplus field", "/total", (steps) => Reflect.deleteProperty(listing(steps), "total")],
    ["a surplus document", "/data/1", (steps) => listing(steps).data.pop()],
    ["an order", "/data/0/name", (steps) => listing(steps).data.reverse()],
    [
      "a time that is not set",
      "/disabled_at",
      (steps) => Object.assign(listing(steps).data[0], { disabled_at: 1 }),
    ],
    ["an id that was kept", "/id", (steps) => Object.assign(overwritten(steps).document, { id: OTHER_ID })],
  ])("%s", async (_, place, tamper) => {
    const steps = readRecording("1.15.0", "create-update-delete.jsonl");
    tamper(steps);
    expect(await replay("1.15.0", steps)).toContainEqual(expect.stringContaining(`${place}: recorded`));
  });

  test("the other version", async () => {
    const found = await replay("1.11.1", readRecording("1.15.0", "chunks.jsonl"));
    expect(found).toContainEqual(expect.stringContaining('/content: recorded "word0word1'));
  });
});
