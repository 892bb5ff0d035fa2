import { writeFileSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { readSecret } from "../../src/common/secrets.ts";
import { readSettingsFile } from "../../src/common/settings-file.ts";
import { scratch } from "../support/scratch.ts";

function saved(content) {
  const path = join(scratch(), "settings");
  writeFileSync(path, content);
  return path;
}

test.each(["utf-8", "utf-16le", "utf-16be"])(
  "a file in %s, with a mark and CRLF, reads as the plain one",
  async (name) => {
    const path = saved(iconv.encode("a: 文档\r\nb: 2\r\n", name, { addBOM: true }));
    expect(await readSettingsFile(path)).toBe("a: 文档\nb: 2\n");
  },
);

test.each(["gbk", "utf-16le"])("a file in unmarked %s is refused, not guessed at", async (name) => {
  await expect(readSettingsFile(saved(iconv.encode("a: 文档", name)))).rejects.toThrow("Save it as UTF-8");
});

test("a secret's file is read anew each time, and may not be set beside the variable", async () => {
  const env = { TOKEN_FILE: saved("first\r\n") };
  expect(await readSecret("TOKEN", env)).toBe("first");
  writeFileSync(env.TOKEN_FILE, "second");
  expect(await readSecret("TOKEN", env)).toBe("second");
  await expect(readSecret("TOKEN", { ...env, TOKEN: "x" })).rejects.toThrow(
    "Both TOKEN and TOKEN_FILE are set",
  );
});
