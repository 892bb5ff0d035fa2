import { createServer, request } from "node:http";
import { describe, expect, test } from "vitest";
import { serveGit } from "../../support/git-server.ts";
import { listen } from "../../support/listen.ts";
import { repository } from "../../support/repository.ts";
import { deploy } from "../support/sidecar.ts";
import { executablePath, useBrowser } from "./browser.ts";

if (!executablePath)
  console.warn("Skipped the status page's tests: there is no chromium on PATH or in CHROMIUM.");

const button = (page, name) => page.getByRole("button", { name });
const row = (page, name) =>
  page.getByRole("listitem").filter({ has: page.getByRole("link", { name, exact: true }) });
const report = (page) => page.getByRole("region", { name: "Run", exact: true });
const sees = (place, text) => place.getByText(text).first().waitFor();
const eventually = (read) => expect.poll(read, { timeout: 30_000 });
const focused = (page) =>
  page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
const names = (dify) =>
  dify
    .documents("handbook")
    .map(({ name }) => name)
    .sort();

/** Each file of the open run: its action, its path, and any reason. */
const files = (page) =>
  page
    .getByRole("list", { name: "Files" })
    .getByRole("listitem")
    .evaluateAll((items) => items.map((item) => [...item.children].map((part) => part.textContent)));

/** The boxes whose content is wider than they are. */
const sticksOut = (page) =>
  page
    .locator("html, .card, .source")
    .evaluateAll((all) => all.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.className));

async function serve(sources, env = {}) {
  const { dify, start } = await deploy(sources);
  const { url, stop } = await start({ env });
  return { url: `${url}/`, dify, stop };
}

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

describe.skipIf(!executablePath)("the status page", () => {
  const visit = useBrowser();

  test("by keyboard alone, one source is synced and another is seen to fail, and the focus stays put", async () => {
    const repo = repository({ "a.md": "Alpha" });
    const { url, dify, stop } = await serve({
      handbook: { repo: repo.path },
      runbooks: { repo: repo.path, branch: "no<b>pe" },
    });
    const page = await visit(url);
    await sees(page, "2 of 2 sources are not synced yet");

    await press(page, "Tab", "Tab", "Tab", "Enter");
    await sees(row(page, "handbook"), "Up to date");
    expect(await focused(page)).toBe("Sync now: handbook");
    expect(names(dify)).toEqual(["handbook:a.md"]);

    await press(page, "Tab", "Tab", "Tab", "Enter");
    await sees(row(page, "runbooks"), "Branch not found: no<b>pe");
    expect(await focused(page)).toBe("Sync now: runbooks");
    await eventually(() => page.title()).toBe("1 of 2 sources is failing · dify-git");
    const charts = () => page.locator(".chart").evaluateAll((all) => all.map((chart) => chart.ariaLabel));
    expect(await charts()).toEqual(["1 recent run, 0 with failures", "1 recent run, 1 with failures"]);

    await press(page, "Shift+Tab", "Enter");
    await sees(report(page), "Branch not found");
    expect(await focused(page)).toBe("runbooks");
    await press(page, "Shift+Tab", "Enter");
    await sees(page, "1 of 2 sources is failing");
    expect(await page.locator(".name a").allTextContents()).toEqual(["runbooks", "handbook"]);

    await stop("SIGKILL");
    await sees(page.getByRole("alert"), "The sidecar cannot be reached");
    expect(await page.getByRole("listitem").count()).toBe(2);
  });

  test("on a phone, a run's files are shown as text, with reasons and links", async () => {
    const long = `${"long".repeat(60)}.md`;
    const hostile = [
      '"><img src=x onerror=alert(1)>.md',
      "<script>alert(1)</script>.md",
      "javascript:alert(1).md",
    ];
    const paths = [...hostile, long, "safe\u202edm.exe.md", "测试 #1?.md"];
    const repo = repository({
      ...Object.fromEntries(paths.map((path) => [path, `About ${path}`])),
      "empty.md": "",
    });
    const git = await serveGit(repo, { token: "the-git-token" });
    const { url, dify } = await serve({
      handbook: { repo: git.url, host_type: "github", token: "the-git-token" },
    });
    const page = await visit(url, { viewport: { width: 320, height: 740 }, hasTouch: true, isMobile: true });

    await sees(page, "Never synced");
    expect(await sticksOut(page)).toEqual([]);
    await button(page, "Dry run").tap();
    await sees(report(page), "Nothing was written");
    expect(await files(page)).toEqual([
      ...[...hostile, long, "safe\\u202edm.exe.md", "测试 #1?.md"].map((path) => ["created", path]),
      ["skipped", "empty.md", "empty file"],
    ]);
    expect(dify.requests.filter(({ method }) => method !== "GET")).toEqual([]);
    expect(await page.getByRole("link", { name: "测试" }).getAttribute("href")).toBe(
      `${git.origin}/acme/handbook/blob/main/%E6%B5%8B%E8%AF%95%20%231%3F.md`,
    );
    expect(await page.locator("main :is(img, script, [href^=javascript])").count()).toBe(0);
    expect(await sticksOut(page)).toEqual([]);

    dify.indexing(({ name }) => (name.includes("测试") ? { error: "<i>No quota</i>" } : "available"));
    await button(page, "Sync now").tap();
    await sees(report(page), "Some files failed");
    expect((await files(page))[0]).toEqual([
      "failed",
      "测试 #1?.md",
      expect.stringContaining("<i>No quota</i>"),
    ]);
    await button(page, "Created 5").tap();
    await page.getByRole("searchbox").fill("SCRIPT>");
    await eventually(() => files(page)).toEqual([["created", "<script>alert(1)</script>.md"]]);
    expect(await page.content()).not.toMatch(new RegExp(`the-git-token|${dify.apiKey}`));
  });

  test("a run shows its progress, and can be cancelled, paused and resumed", async () => {
    const many = Array.from({ length: 120 }, (_, index) => [`empty-${index}.md`, ""]);
    const repo = repository({ "a.md": "Alpha", "b.md": "Beta", ...Object.fromEntries(many) });
    const { url, dify } = await serve({ handbook: { repo: repo.path } });
    dify.intercept(({ body }) => (body?.name === "handbook:b.md" ? new Promise(() => {}) : undefined));
    const page = await visit(url);

    await button(page, "Sync now").click();
    await sees(page, "Sending 1 of 2");
    await button(page, "Cancel").click();
    await page.getByTitle(/^Cancelled/).click();
    await sees(report(page), "Cancelled");
    expect(names(dify)).toEqual(["handbook:a.md"]);

    await button(page, "Sync now").click();
    await button(page, "Pause").click();
    await sees(report(page), "Paused");
    dify.intercept(undefined);
    await button(page, "Resume").click();
    await sees(report(page), "Completed");
    expect(names(dify)).toEqual(["handbook:a.md", "handbook:b.md"]);
    await button(page, "Skipped 120").click();
    expect(await files(page)).toHaveLength(100);
    await button(page, "Show more").click();
    await eventually(() => files(page)).toHaveLength(120);
  });

  test("200 sources can be searched, in the dark, behind a proxy's sub-path and a token", async () => {
    const repo = repository({ "a.md": "Alpha" });
    const sources = Array.from({ length: 200 }, (_, index) => [`team-${index}`, { repo: repo.path }]);
    const { url } = await serve(Object.fromEntries(sources), { DIFY_GIT_API_TOKEN: "the-token" });
    const proxy = createServer((incoming, response) => {
      // As a browser sends it over plain HTTP, and with Host changed as nginx changes it.
      const { host: _host, "sec-fetch-site": _site, ...headers } = incoming.headers;
      const outgoing = request(url + incoming.url.replace("/git/sync/", ""), {
        method: incoming.method,
        headers,
      });
      outgoing.on("response", (answer) =>
        answer.pipe(response.writeHead(answer.statusCode, answer.rawHeaders)),
      );
      incoming.pipe(outgoing).on("error", () => response.destroy());
    });
    const address = `http://127.0.0.1:${await listen(proxy)}/git/sync/`;
    for (const path of ["", "page.js", "api/sources", "metrics"]) {
      expect((await fetch(address + path)).status).toBe(401);
    }
    const page = await visit(address.replace("//", "//anyone:the-token@"), { colorScheme: "dark" });

    await sees(page, "200 of 200 sources");
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe(
      "rgb(15, 19, 25)",
    );
    await page.getByRole("searchbox").fill("team-177");
    await eventually(() => page.locator(".name a").allTextContents()).toEqual(["team-177"]);
    await button(page, "Sync now").click();
    await page.getByRole("searchbox").clear();
    await button(page, "Up to date 1").click();
    await eventually(() => page.locator(".name a").allTextContents()).toEqual(["team-177"]);
  });

  test("another site can link to the page, but not start a sync", async () => {
    const { url } = await serve({ handbook: { repo: repository({ "a.md": "Alpha" }).path } });
    const html = `<form method="post" action="${url}api/sources/handbook/sync"><button>Win</button></form>
      <a href="${url}">Status</a>`;
    const site = createServer((_, response) => response.setHeader("content-type", "text/html").end(html));
    const page = await visit(`http://localhost:${await listen(site)}/`, {}, url);

    const [answer] = await Promise.all([page.waitForResponse(/sync$/), button(page, "Win").click()]);
    expect(answer.status()).toBe(403);
    await page.waitForURL(/sync$/);
    await page.goBack();
    await page.getByRole("link").click();
    await sees(page, "The source is not synced yet");
    expect(await (await fetch(`${url}api/tasks`)).json()).toMatchObject({ total: 0 });
  });
});
