import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => ({
  test: {
    // Installing needs a package registry, which no other test does.
    include: [mode === "install" ? "test/project/install.check.ts" : "test/**/*.test.ts"],
    globalSetup: "test/support/build.ts",
    testTimeout: 120_000,
    hookTimeout: 60_000,
    // The servers are on loopback, where this machine's proxy cannot follow.
    env: Object.fromEntries(
      ["http", "https", "all", "no"].flatMap((name) => [
        [`${name}_proxy`, ""],
        [`${name.toUpperCase()}_PROXY`, ""],
      ]),
    ),
    // Tests spend much of their time waiting for git and for servers.
    maxWorkers: 4,
  },
}));
