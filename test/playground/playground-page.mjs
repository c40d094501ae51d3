import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";

/** Only there to end a hang. */
export const PATIENCE = 120_000;

export const eventually = (read) => expect.poll(read, { timeout: PATIENCE, interval: 25 });

const EDITOR = "[aria-label=Program].cm-content";
const PROMPT = "[aria-label=REPL]";

/** The playground as a user works it, in either browser. */
export class PlaygroundPage {
  constructor({ page, profile, browser, folder }) {
    Object.assign(this, { page, profile, browser, folder });
  }

  async reset() {
    await this.page.bringToFront();
    await this.page.evaluate(() => {
      document.getElementById("limits").reset();
      document.querySelector("[name=time]").value = "";
      document.getElementById("console-tab").click();
    });
    await this.settled();
    await this.choose("Stop on errors", "Never stop on errors");
    await this.choose("Example", "Eight queens");
    await this.choose("Example", "New program");
    await this.press("Clear");
  }

  async reload() {
    await this.page.reload();
    await this.settled();
  }

  /** Clicks the button, tab or checkbox with this label or text, once it is on. */
  async press(name) {
    const find = (name) =>
      [...document.querySelectorAll("button, label")].find(
        (each) => (each.ariaLabel ?? each.textContent.trim()) === name && each.ariaDisabled !== "true",
      );
    let found;
    await eventually(async () => {
      found = (await this.page.evaluateHandle(find, name)).asElement();
      return found && name;
    }).toBe(name);
    await found.click();
  }

  /** Each is a key, or a chord such as `Control+z`. */
  async keys(...chords) {
    const { keyboard } = this.page;
    for (const chord of chords) {
      const modifiers = chord.split("+");
      const key = modifiers.pop();
      for (const modifier of modifiers) await keyboard.down(modifier);
      await keyboard.press(key);
      for (const modifier of modifiers) await keyboard.up(modifier);
    }
  }

  insert(text) {
    return this.browser.insertText(this.page, text);
  }

  /** In the list with this label, the first option whose text starts so. */
  choose(label, start) {
    const choose = (select, start) => {
      select.focus();
      select.selectedIndex = [...select.options].findIndex(({ text }) => text.startsWith(start));
      if (select.selectedIndex < 0) throw new Error(`There is no option ${start}`);
      select.dispatchEvent(new Event("change"));
    };
    return this.page.$eval(`select[aria-label="${label}"]`, choose, start);
  }

  texts(selector) {
    return this.page.$$eval(selector, (nodes) => nodes.map((node) => node.textContent));
  }

  async text(selector) {
    return (await this.texts(selector))[0];
  }

  value(selector) {
    return this.page.$eval(selector, (field) => field.value);
  }

  isOn(id) {
    return this.page.$eval(`#${id}`, (button) => button.ariaDisabled !== "true");
  }

  /** The label or text of what has the focus. */
  focused() {
    return this.page.evaluate(() => {
      const { ariaLabel, labels, textContent } = document.activeElement;
      return (ariaLabel ?? labels?.[0]?.textContent ?? textContent).trim();
    });
  }

  /** The console's entries, or those of one kind. */
  entries(kind = "entry") {
    return this.texts(`#entries > .${kind}`);
  }

  async source() {
    return (await this.texts(`${EDITOR} .cm-line`)).join("\n");
  }

  async input() {
    return (await this.texts(`${PROMPT} .cm-line:not(:has(.cm-placeholder))`)).join("\n");
  }

  async steps() {
    return Number((await this.text("#steps b")).replaceAll(",", ""));
  }

  /** Gives the status once nothing is at work. */
  async settled() {
    await eventually(() => this.text("#status")).toMatch(/Ready|Done|Failed|Paused|Stopped/);
    return this.text("#status");
  }

  focusEditor() {
    return this.page.focus(EDITOR);
  }

  focusPrompt() {
    return this.page.focus(PROMPT);
  }

  async write(source, language = "JavaScript") {
    await this.choose("Language", language);
    await this.focusEditor();
    await this.keys("Control+a");
    await this.insert(source);
    await eventually(async () => (await this.source()).slice(0, 20)).toBe(source.slice(0, 20));
  }

  async setLimit(name, value) {
    await this.page.focus(`#limits [name=${name}]`);
    await this.keys("Control+a", "Backspace");
    await this.page.keyboard.type(String(value));
  }

  async start(source, language) {
    await this.write(source, language);
    await this.keys("Control+Enter");
  }

  async run(source, language) {
    await this.start(source, language);
    return this.settled();
  }

  async submit(line) {
    await this.focusPrompt();
    await this.insert(line);
    await eventually(() => this.input()).toContain(line);
    await this.keys("Enter");
  }

  /** Gives the console's last entry. */
  async enter(line) {
    await this.submit(line);
    await this.settled();
    return (await this.entries()).at(-1);
  }

  async clickLineNumber(line, button = "left") {
    const { x, y } = await this.page.$$eval(
      "#editor .cm-lineNumbers .cm-gutterElement",
      (numbers, line) =>
        numbers
          .findLast((each) => each.textContent === `${line}`)
          .getBoundingClientRect()
          .toJSON(),
      line,
    );
    await this.page.mouse.click(x + 16, y + 8, { button });
  }

  /** Their lines. */
  async breakpoints() {
    return (await this.texts("#editor .breakpoint")).map(Number);
  }

  /** Presses a button, and gives the text of the line where the run then stands. */
  async stopAfter(name) {
    await this.press(name);
    await this.settled();
    return this.stopLine();
  }

  async stopLine() {
    return (await this.text(".stop-line"))?.trim();
  }

  variables() {
    return this.texts("#variables [role=treeitem]");
  }

  openSnapshot(bytes, name = "some.snapshot") {
    const path = join(this.folder, name);
    writeFileSync(path, bytes);
    return this.browser.upload(this.page, () => this.press("Open snapshot"), path);
  }

  saveSnapshot() {
    return this.browser.download(this.page, () => this.press("Save snapshot"));
  }
}
