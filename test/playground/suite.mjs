// Builds the playground, and runs a group of tests on it in one browser.

import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { afterAll, afterEach, beforeAll, describe, expect } from "vitest";
import { chromium, firefox, serve } from "./browser.mjs";
import { PATIENCE, PlaygroundPage } from "./playground-page.mjs";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

/** For the tests that name no browser. */
export const usualBrowser = process.env.PLAYGROUND_BROWSER === "firefox" ? firefox : chromium;

/** Vite refuses a second build of a project while one is running, so the workers of a test run take turns. */
async function buildSite(folder) {
  const turn = join(tmpdir(), `cordon-vite-${process.ppid}`);
  // It gives the path only if it has made the folder.
  while (mkdirSync(turn, { recursive: true }) === undefined) await setTimeout(100);
  const vite = [pathOf("../../node_modules/vite/bin/vite.js"), "--config", pathOf("../../playground/vite.config.mjs")];
  try {
    execFileSync(process.execPath, [...vite, "build", "--outDir", folder], { stdio: "pipe" });
  } finally {
    rmSync(turn, { recursive: true });
  }
}

/** `defineTests` gets the ways to open a page. */
export function describeIn(kind, defineTests) {
  if (kind.path === undefined) {
    const variable = kind.name.toUpperCase();
    process.stderr.write(
      `Skipping the tests in ${kind.name}: found none. Install it, or set ${variable} to its path.\n`,
    );
  }

  describe.skipIf(kind.path === undefined)(`in ${kind.name}`, () => {
    let folder;
    let server;
    let browser;
    let usual;
    const profiles = [];
    const uncaught = [];

    beforeAll(async () => {
      folder = mkdtempSync(join(tmpdir(), "cordon-"));
      const site = join(folder, "site");
      const library = pathOf("library-page");
      await buildSite(site);
      const dist = pathOf("../../dist");
      server = await serve({ site, "strict-site": site, library, "strict-library": library, dist });
      browser = await kind.launch();
    });

    afterAll(async () => {
      await browser?.close();
      server?.close();
      rmSync(folder, { recursive: true, force: true });
    });

    afterEach(async () => {
      for (const profile of profiles.splice(0)) if (profile !== usual?.profile) await profile.close();
      // No script is left spinning.
      await usual?.page.evaluate(() => document.getElementById("stop").click());
      expect(uncaught.splice(0)).toEqual([]);
    });

    /** In a profile of its own, unless the options name one. */
    async function visit(path, { profile: given, ...options } = {}) {
      const profile = given ?? (await browser.newProfile(options));
      if (given === undefined) profiles.push(profile);
      const page = await profile.newPage();
      page.setDefaultTimeout(PATIENCE);
      // Firefox reports the engine's test of whether it may evaluate strings, although that is caught.
      page.on("pageerror", ({ message }) => message.includes("Missing 'unsafe-eval'") || uncaught.push(message));
      await page.goto(new URL(path, server.origin).href);
      return { page, profile };
    }

    async function open(path = "/site/", options = {}) {
      const playground = new PlaygroundPage({ ...(await visit(path, options)), browser, folder });
      await playground.settled();
      return playground;
    }

    /** Opening a page is what takes the time, so most tests take turns on one. It has no time limit. */
    async function reuse() {
      usual ??= await open();
      await usual.reset();
      return usual;
    }

    defineTests({ visit, open, reuse, requests: () => server.requests });
  });
}
