import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

export const executablePath =
  process.env.CHROMIUM ||
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find((path) => existsSync(path));

const OFFLINE = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-proxy-server",
];

const withoutLogin = (url) => new URL(url).origin + new URL(url).pathname;

/** One browser for a suite. Returns a function that opens an address in a fresh profile. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu", ...OFFLINE] });
  });
  afterAll(() => browser?.close());

  /** The test fails if the page throws, opens a dialog, breaks its policy or leaves the addresses given. */
  return async function visit(url, options = {}, ...others) {
    const page = await browser.newPage(options);
    const allowed = [url, ...others].map(withoutLogin);
    const surprises = [];
    page.on("pageerror", (error) => surprises.push(error.message));
    page.on("dialog", (dialog) => surprises.push(dialog.message()));
    page.on("console", (line) => /Content Security|Trusted/.test(line.text()) && surprises.push(line.text()));
    page.on("request", (request) => {
      if (!allowed.some((root) => withoutLogin(request.url()).startsWith(root)))
        surprises.push(request.url());
    });
    onTestFinished(async () => {
      await page.close();
      expect(surprises).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}
