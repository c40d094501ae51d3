import { expect } from "vitest";

/** Only there to end a hang. */
export const PATIENCE = 120_000;

export const eventually = (read) => expect.poll(read, { timeout: PATIENCE, interval: 25 });

/** The playground as a user works it. */
export class PlaygroundPage {
  constructor(page) {
    this.page = page;
    this.editor = page.getByRole("textbox", { name: "Program", exact: true });
    this.repl = page.getByRole("textbox", { name: "REPL" });
  }

  async reset() {
    await this.page.evaluate(() => {
      document.getElementById("limits").reset();
      document.querySelector("[name=time]").value = "";
      document.getElementById("console-tab").click();
    });
    await this.settled();
    await this.press("Clear");
  }

  press(name) {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  text(selector) {
    return this.page.locator(selector).textContent();
  }

  /** The console's entries, or those of one kind. */
  entries(kind = "entry") {
    return this.page.locator(`#entries > .${kind}`).allTextContents();
  }

  async source() {
    return (await this.editor.locator(".cm-line").allTextContents()).join("\n");
  }

  async steps() {
    return Number((await this.text("#steps b")).replaceAll(",", ""));
  }

  /** Gives the status once nothing is at work. */
  async settled() {
    await eventually(() => this.text("#status")).toMatch(/Ready|Done|Failed|Paused|Stopped/);
    return this.text("#status");
  }

  async write(source, language = "javascript") {
    await this.page.getByLabel("Language").selectOption(language);
    await this.editor.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(source);
  }

  setLimit(name, value) {
    return this.page.getByLabel(`${name} limit`).fill(String(value));
  }

  async start(source, language) {
    await this.write(source, language);
    await this.page.keyboard.press("Control+Enter");
  }

  async run(source, language) {
    await this.start(source, language);
    return this.settled();
  }

  async submit(line) {
    await this.repl.focus();
    await this.page.keyboard.insertText(line);
    await this.page.keyboard.press("Enter");
  }

  /** Gives the console's last entry. */
  async enter(line) {
    await this.submit(line);
    await this.settled();
    return (await this.entries()).at(-1);
  }

  async openSnapshot(buffer) {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.press("Open snapshot")]);
    await chooser.setFiles({
      name: "some.snapshot",
      mimeType: "application/octet-stream",
      buffer: Buffer.from(buffer),
    });
  }

  async saveSnapshot() {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.press("Save snapshot")]);
    return Buffer.concat(await (await download.createReadStream()).toArray());
  }
}
