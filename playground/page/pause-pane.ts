/** Shows why and where a run is paused: its call frames, and the variables of the chosen one. */

import type { Frame } from "../../src/index.ts";
import type { Pause, VariableRow } from "../protocol.ts";
import { byId } from "./dom.ts";
import { VariableTree } from "./variable-tree.ts";

const REASONS: Record<Pause["reason"], string> = {
  breakpoint: "Paused at a breakpoint",
  step: "Paused after a step",
  debugger: "Paused at a debugger statement",
  exception: "Paused at an error",
  pause: "Paused",
};

export interface PausePaneEvents {
  variables(frame: number, toggled: readonly string[]): Promise<VariableRow[] | undefined>;
  frameChosen(): void;
}

export const frameName = ({ name }: Frame): string => name || "(anonymous)";

export class PausePane {
  private readonly pane = byId("paused");
  private readonly frames = byId<HTMLSelectElement>("frames");
  private readonly tree = new VariableTree(() => this.refresh());
  private pause: Pause | undefined = undefined;

  constructor(private readonly events: PausePaneEvents) {
    this.frames.addEventListener("change", () => {
      this.tree.compareWithShown(false);
      events.frameChosen();
      this.refresh();
    });
  }

  get frameIndex(): number {
    return Math.max(this.frames.selectedIndex, 0);
  }

  get frame(): Frame | undefined {
    return this.pause?.frames[this.frameIndex];
  }

  /** While the run is at work again, what is shown stays, so that the page does not jump at every step. */
  set isStale(isStale: boolean) {
    this.pane.ariaBusy = String(isStale);
  }

  show(pause: Pause | undefined): void {
    if (pause !== this.pause) this.showFrames(pause);
    this.refresh();
  }

  private showFrames(pause: Pause | undefined): void {
    const isSameCall = (a: Pause | undefined, b: Pause | undefined): boolean =>
      a?.frames.length === b?.frames.length && a?.frames[0]?.name === b?.frames[0]?.name;
    this.tree.compareWithShown(this.frameIndex === 0 && isSameCall(pause, this.pause));
    this.pause = pause;
    if (pause === undefined && this.pane.contains(document.activeElement)) byId("over").focus();
    this.pane.hidden = pause === undefined;
    if (pause === undefined) this.tree.show([]);
    const { reason = "pause", thrown, frames = [] } = pause ?? {};
    const where = frames.length === 0 ? " while it waits" : `, on line ${frames[0].line}`;
    byId("reason").textContent = pause === undefined ? "" : `${REASONS[reason]}${where}${thrown ? `: ${thrown}` : ""}`;
    byId("reason").className = reason === "exception" ? "thrown" : "";
    this.frames.replaceChildren(
      ...frames.map((each) => new Option(`${frameName(each)} ${each.filename}:${each.line}`)),
    );
    this.frames.selectedIndex = 0;
    this.events.frameChosen();
  }

  private async refresh(): Promise<void> {
    const { pause, tree } = this;
    if (pause === undefined || this.pane.ariaBusy === "true") return;
    const notice = byId("no-variables");
    let rows: VariableRow[] | undefined;
    try {
      rows = await this.events.variables(this.frameIndex, [...tree.toggled]);
      const isUndebugged = rows === undefined && pause.frames.length > 0;
      notice.textContent = isUndebugged ? "To see variables and to step, start the run with Debug." : "No variables";
    } catch (error) {
      notice.textContent = (error as Error).message;
    }
    if (pause !== this.pause) return;
    tree.show(rows ?? []);
    notice.hidden = Boolean(rows?.length);
    tree.element.hidden = !notice.hidden;
  }
}
