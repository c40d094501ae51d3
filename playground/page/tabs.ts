/** Chooses between the console and the views. https://www.w3.org/WAI/ARIA/apg/patterns/tabs/ */

import type { View } from "../../src/tooling/index.ts";
import { byId } from "./dom.ts";

export class Tabs {
  /** Undefined while the console is shown. */
  view: View | undefined = undefined;
  private readonly tabs = [...document.querySelectorAll<HTMLButtonElement>("[role=tab]")];

  constructor(private readonly onChange: () => void) {
    const { length } = this.tabs;
    this.tabs.forEach((tab, index) => {
      const targets: Record<string, number> = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 };
      tab.addEventListener("click", () => this.select(tab));
      tab.addEventListener("keydown", (event) => {
        if (!(event.key in targets)) return;
        event.preventDefault();
        const target = this.tabs[(targets[event.key] + length) % length];
        this.select(target);
        target.focus();
      });
    });
    this.draw(this.tabs[0]);
  }

  showConsole(): void {
    if (this.view !== undefined) this.select(this.tabs[0]);
  }

  private select(tab: HTMLButtonElement): void {
    this.view = (tab.value || undefined) as View | undefined;
    this.draw(tab);
    this.onChange();
  }

  private draw(selected: HTMLButtonElement): void {
    for (const tab of this.tabs) {
      tab.setAttribute("aria-selected", String(tab === selected));
      tab.tabIndex = tab === selected ? 0 : -1;
    }
    byId("console").hidden = byId("clear").hidden = this.view !== undefined;
    byId("view").hidden = this.view === undefined;
    byId("view").setAttribute("aria-labelledby", selected.id);
  }
}
