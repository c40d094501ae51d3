// Real browsers, and a server of static files on loopback for them.
//
// Playwright drives Chromium. It can drive only its own build of Firefox, so Puppeteer drives that, over WebDriver BiDi.
// Their pages have most methods in common, and each browser below has those few in which they differ.

import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { delimiter, extname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { chromium as playwright } from "playwright-core";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
const VIEWPORT = { width: 1280, height: 720 };

const onPath = (name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
const findProgram = (...names) => names.flatMap(onPath).find((path) => existsSync(path));

export const chromiumPath = process.env.CHROMIUM || findProgram("chromium", "chromium-browser");

export const launch = () => playwright.launch({ executablePath: chromiumPath, timeout: 0 });

export const chromium = {
  name: "Chromium",
  path: chromiumPath,
  async launch() {
    const browser = await launch();
    return {
      close: () => browser.close(),
      newProfile: (options) => browser.newContext({ viewport: VIEWPORT, ...options }),
      insertText: (page, text) => page.keyboard.insertText(text),
      async upload(page, click, path) {
        const [chooser] = await Promise.all([page.waitForEvent("filechooser"), click()]);
        await chooser.setFiles(path);
      },
      async download(page, click) {
        const [download] = await Promise.all([page.waitForEvent("download"), click()]);
        return readFileSync(await download.path());
      },
    };
  },
};

export const firefox = {
  name: "Firefox",
  path: process.env.FIREFOX || findProgram("firefox-esr", "firefox"),
  async launch() {
    const { default: puppeteer } = await import("puppeteer-core");
    const downloads = mkdtempSync(join(tmpdir(), "cordon-"));
    const browser = await puppeteer.launch({
      browser: "firefox",
      executablePath: this.path,
      timeout: 0,
      defaultViewport: VIEWPORT,
      extraPrefsFirefox: {
        "browser.download.dir": downloads,
        "browser.download.folderList": 2,
        "browser.download.alwaysOpenPanel": false,
      },
    });
    return {
      close: () => browser.close().finally(() => rmSync(downloads, { recursive: true })),
      newProfile: () => browser.createBrowserContext(),
      insertText: (page, text) => page.evaluate((text) => document.execCommand("insertText", false, text), text),
      async upload(page, click, path) {
        const [chooser] = await Promise.all([page.waitForFileChooser(), click()]);
        await chooser.accept([path]);
      },
      async download(_page, click) {
        await click();
        // The file is there, empty, from the start, and a .part beside it until the end.
        for (;;) {
          await setTimeout(25);
          const [name, part] = readdirSync(downloads);
          const bytes = name && !part && !name.endsWith(".part") ? readFileSync(join(downloads, name)) : [];
          if (bytes.length === 0) continue;
          rmSync(join(downloads, name));
          return bytes;
        }
      },
    };
  },
};

/** Serves each folder under its name. What is under a name that starts with `strict` may not evaluate strings. */
export async function serve(folders) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://127.0.0.1");
    const [, name, ...rest] = pathname.replace(/\/$/, "/index.html").split("/");
    const body = folders[name] && (await readFile(join(folders[name], ...rest)).catch(() => undefined));
    requests.push(pathname);
    if (name.startsWith("strict")) response.setHeader("Content-Security-Policy", "script-src 'self'");
    response.writeHead(body ? 200 : 404, { "Content-Type": TYPES[extname(rest.at(-1) ?? "")] ?? "text/plain" });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    /** The paths that have been asked for. */
    requests,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
