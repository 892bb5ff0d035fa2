import fc from "fast-check";
import { expect, test } from "vitest";
import { payloadOf } from "../../../src/server/webhooks/delivery.ts";

test("a form's payload is read as the platform reads it, broken escapes included", () => {
  const pieces = fc.array(
    fc.constantFrom("+", "%", "%2", "%2B", "%e6%B5%8b", "%ff", "%zz", "&", "=", "a", "0"),
  );
  const encoded = fc.oneof(
    pieces.map((parts) => parts.join("")),
    fc.string({ unit: "grapheme" }).map(encodeURIComponent),
  );
  fc.assert(
    fc.property(encoded, (field) => {
      const form = `payload=${field}`;
      const read = payloadOf({ headers: {}, body: Buffer.from(form) });
      expect(read.toString()).toBe(new URLSearchParams(form).get("payload"));
    }),
    { seed: 7, numRuns: 500 },
  );
});
