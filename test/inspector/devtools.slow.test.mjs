// Chrome DevTools itself, as Chromium bundles it, used by mouse and keyboard.

import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { chromiumPath } from "../playground/browser.mjs";
import { commandsIn } from "../support/command.mjs";
import { inspected } from "./client.mjs";

const SHOP = `function priceOf(item: { cents: number }): number {
  let euros = item.cents / 100;
  return euros;
}
const cart = { lines: [100, 250], get audit() { return console.log("audited") } };
let total = 0;
for (const cents of cart.lines) total += priceOf({ cents });
console.log("total", { total });
`;

const BUSY = `function countPrimes(n) { let c = 0; for (let i = 2; i < n; i++) c += isPrime(i); return c }
function isPrime(n) { for (let d = 2; d * d <= n; d++) if (n % d === 0) return 0; return 1 }
countPrimes(1000);
`;

if (!chromiumPath) console.warn("Skipping the tests of DevTools: chromium was not found.");

describe.skipIf(!chromiumPath)("DevTools", () => {
  let folder;
  let browser;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "cordon-devtools-"));
    browser = await chromium.launchPersistentContext(folder, {
      executablePath: chromiumPath,
      args: ["--remote-debugging-port=0"],
      viewport: { width: 1400, height: 900 },
      timeout: 0,
    });
  });
  afterAll(async () => {
    await browser.close();
    rmSync(folder, { recursive: true });
  });

  /** A tab of a headless Chromium cannot go to a devtools: URL, but its debugging port serves the same files. */
  async function attach({ address }) {
    const [{ devtoolsFrontendUrl }] = await (await fetch(`http://${address}/json`)).json();
    const [port] = readFileSync(join(folder, "DevToolsActivePort"), "utf8").split("\n");
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    page.setDefaultTimeout(60_000);
    await page.goto(devtoolsFrontendUrl.replace("devtools://devtools/bundled", `http://127.0.0.1:${port}/devtools`));
    return page;
  }

  const tab = (page, name) => page.getByRole("tab", { name, exact: true }).first().click();
  const pausedAt = (page, place) => page.locator(".call-frame-item").first().getByText(place).waitFor();

  test("stops at a breakpoint in the gutter, steps, shows scopes, and has a console", async () => {
    const run = await inspected({ "shop.ts": SHOP });
    const page = await attach(run);
    await pausedAt(page, "shop.ts:5");
    await page.locator(".cm-lineNumbers .cm-gutterElement", { hasText: /^2$/ }).click();
    await page.locator(".breakpoint-item").waitFor();
    await page.keyboard.press("F8");
    await pausedAt(page, "shop.ts:2");
    await page.keyboard.press("F10");
    await pausedAt(page, "shop.ts:3");
    await page.getByRole("treeitem", { name: /^euros\s*: 1$/ }).waitFor();
    await page.locator(".breakpoint-item input").click();

    await tab(page, "Console");
    const prompt = page.locator("#console-prompt .cm-content");
    await prompt.pressSequentially("item.cents * 3");
    await page.locator(".console-eager-inner-preview", { hasText: "300" }).waitFor();
    await prompt.fill("");
    await prompt.pressSequentially("cart.a");
    await page.getByRole("option", { name: "audit" }).waitFor();
    await prompt.pressSequentially("udit");
    await prompt.fill("euros = 40");
    await page.keyboard.press("Enter");
    await page.locator(".console-user-command-result", { hasText: "40" }).waitFor();
    await tab(page, "Sources");
    await page.keyboard.press("F8");
    await tab(page, "Console");
    await page.locator(".console-message-text", { hasText: "total {total: 42.5}" }).waitFor();
    await page.goto("about:blank");
    expect([await run.status, run.stdout]).toEqual([0, "total { total: 42.5 }\n"]);
  });

  async function expectBusiest(page) {
    // The first time, a dialog of tips takes the first click.
    const bottomUp = page.getByRole("tab", { name: "Bottom-up" });
    do await bottomUp.click({ force: true });
    while ((await bottomUp.getAttribute("aria-selected")) !== "true");
    const rows = () => page.locator(".data-grid-data-grid-node", { hasText: "busy.js" }).allInnerTexts();
    await expect
      .poll(async () => (await rows()).slice(0, 2), { timeout: 60_000 })
      .toEqual([expect.stringMatching(/isPrime.*busy\.js:2/s), expect.stringMatching(/countPrimes.*busy\.js:1/s)]);
    // Calls that seem to overlap give shares of over 100 %.
    expect((await rows()).join()).not.toMatch(/(10[1-9]|1[1-9]\d|[2-9]\d\d)\.\d\s*%/);
  }

  test("records a profile that names the guest's functions", async () => {
    const rounds = 'setInterval(() => console.log(countPrimes(1000), "primes"), 200)';
    const run = await inspected({ "busy.js": BUSY + rounds });
    const page = await attach(run);
    await pausedAt(page, "busy.js:3");
    await tab(page, "Performance");
    await page.getByRole("button", { name: "Record" }).first().click();
    const stop = page.locator(".timeline-status-dialog").getByRole("button", { name: "Stop" });
    // DevTools lets a stopped script go on when it records.
    await page.getByText("Tracing").waitFor();
    // The next round may have begun before the recording, so only the one after it is sure to be in there.
    const roundsSoFar = run.stdout.split("\n").length - 1;
    await run.until(new RegExp(`(168 primes\\n){${roundsSoFar + 2}}`));
    await stop.click();
    await expectBusiest(page);
  });

  test("opens the file that --cpu-prof writes", async () => {
    const { cordon, path } = commandsIn({
      "busy.js": BUSY + "setTimeout(() => console.log(countPrimes(1000)));".repeat(7),
    });
    await cordon(["--cpu-prof", "--cpu-prof-name=busy.cpuprofile", "busy.js"]);
    const page = await attach(await inspected({ "idle.js": "1" }));
    await pausedAt(page, "idle.js:1");
    await tab(page, "Performance");
    await page.locator(".timeline input[type=file]").first().setInputFiles(path("busy.cpuprofile"));
    await expectBusiest(page);
  });
});
