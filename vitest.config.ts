import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => ({
  test: {
    // Installing needs a package registry, which no other test does.
    include: [mode === "install" ? "test/project/install.check.ts" : "test/**/*.test.ts"],
    globalSetup: "test/support/build.ts",
    testTimeout: 120_000,
    hookTimeout: 60_000,
    // Tests spend much of their time waiting for git and for servers.
    maxWorkers: 4,
  },
}));
