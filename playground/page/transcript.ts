/** The console's output. All of it is put into text nodes, so nothing that a script prints can become markup. */

import type { Frame } from "../../src/index.ts";
import { Backlog } from "../backlog.ts";
import type { Batch, Entry } from "../protocol.ts";
import { byId, countText, element } from "./dom.ts";

/** The REPL colours inputs and values for a terminal. */
const CLASS_OF_COLOUR: Record<string, string> = {
  1: "syntax-number",
  31: "syntax-string",
  32: "syntax-string",
  33: "syntax-number",
  35: "syntax-definition",
  36: "syntax-keyword",
  90: "syntax-comment",
};
// biome-ignore lint/suspicious/noControlCharactersInRegex: that is what starts a colour
const COLOUR = /\x1b\[(\d+)m/;
/** After drawing, the page is left alone for this many times as long as that took. */
const REST_FACTOR = 3;
const NEAR_END = 24;

function coloured(text: string): (Node | string)[] {
  const parts = text.split(COLOUR);
  return parts.flatMap((part, i): (Node | string)[] => {
    if (i % 2 === 1 || part === "") return [];
    const className = CLASS_OF_COLOUR[parts[i - 1]];
    return [className === undefined ? part : element("span", className, part)];
  });
}

export class Transcript {
  private readonly scroller = byId("output");
  private readonly list = byId("entries");
  private readonly notice = byId("dropped");
  private readonly backlog = new Backlog();
  /** How many entries have come since the last drawing. */
  private fresh = 0;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;
  private restEnds = 0;

  /** `linkFor` gives what a click on the frame should do, if anything. */
  constructor(private readonly linkFor: (frame: Frame) => (() => void) | undefined) {}

  write(entry: Entry): void {
    this.writeBatch({ dropped: 0, entries: [entry] });
  }

  writeBatch(batch: Batch): void {
    this.backlog.addBatch(batch);
    this.fresh += batch.entries.length;
    this.timer ??= setTimeout(() => this.draw(), this.restEnds - performance.now());
  }

  /** All that it shows. */
  get contents(): Batch {
    const { backlog } = this;
    return { dropped: backlog.dropped, entries: backlog.newest(backlog.length) };
  }

  clear(): void {
    this.backlog.take();
    this.draw();
  }

  replace(contents: Batch): void {
    this.clear();
    this.writeBatch(contents);
    this.draw();
  }

  scrollToEnd(): void {
    this.scroller.scrollTop = this.scroller.scrollHeight;
  }

  draw(): void {
    const { scroller, list, backlog } = this;
    const start = performance.now();
    const wasAtEnd = scroller.scrollTop + scroller.clientHeight > scroller.scrollHeight - NEAR_END;
    const added = backlog.newest(Math.min(this.fresh, backlog.length));
    for (let extra = list.childElementCount + added.length - backlog.length; extra > 0; extra--) {
      list.firstElementChild?.remove();
    }
    list.append(...added.map((entry) => this.nodeOf(entry)));
    this.notice.hidden = backlog.dropped === 0;
    this.notice.textContent = `Earlier entries that are not shown: ${countText(backlog.dropped)}`;
    // Reading the height lays the page out, so the time below includes that.
    const { scrollHeight } = scroller;
    if (wasAtEnd) scroller.scrollTop = scrollHeight;
    clearTimeout(this.timer);
    this.timer = undefined;
    this.fresh = 0;
    const end = performance.now();
    this.restEnds = end + (end - start) * REST_FACTOR;
  }

  private nodeOf({ kind, text, excerpt, frames = [] }: Entry): HTMLElement {
    const node = element("div", `entry ${kind}`, ...(kind === "input" || kind === "value" ? coloured(text) : [text]));
    if (excerpt) node.append(element("pre", "excerpt", excerpt));
    node.append(...frames.map((frame) => this.frameNode(frame)));
    return node;
  }

  private frameNode(frame: Frame): HTMLElement {
    const action = this.linkFor(frame);
    const place = element(action ? "button" : "span", "place", `${frame.filename}:${frame.line}:${frame.column}`);
    if (action) place.addEventListener("click", action);
    return element("div", "frame", ...(frame.name === "" ? ["at ", place] : [`at ${frame.name} (`, place, ")"]));
  }
}
