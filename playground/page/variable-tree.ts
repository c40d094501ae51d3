/** The variables of a frame. https://www.w3.org/WAI/ARIA/apg/patterns/treeview/ */

import type { VariableRow } from "../protocol.ts";
import { byId, element } from "./dom.ts";

export class VariableTree {
  /** The paths of the rows that the user has opened or closed. They stay so from stop to stop. */
  readonly toggled = new Set<string>();
  readonly element = byId("variables");
  private rows: readonly VariableRow[] = [];
  /** The texts that the rows are compared with, by path. */
  private earlier = new Map<string, string | undefined>();
  private active = 0;

  /** `refresh` is to end in a call of `show`. */
  constructor(private readonly refresh: () => void) {
    this.element.addEventListener("keydown", (event) => {
      if (!(event.ctrlKey || event.metaKey || event.altKey) && this.obey(event.key)) event.preventDefault();
    });
  }

  /** From now on, values are marked if they differ from those that are shown at present, or else none is. */
  compareWithShown(shouldCompare: boolean): void {
    this.earlier = new Map(shouldCompare ? this.rows.map(({ path, text }) => [path, text]) : []);
  }

  show(rows: readonly VariableRow[]): void {
    const { scrollTop } = this.element;
    const activePath = this.rows[this.active]?.path;
    const index = rows.findIndex(({ path }) => path === activePath);
    this.rows = rows;
    this.element.replaceChildren(...rows.map((row, i) => this.nodeOf(row, i)));
    this.element.scrollTop = scrollTop;
    this.activate(index < 0 ? this.active : index);
  }

  private nodeOf({ path, depth, name, text, isOpen }: VariableRow, index: number): HTMLElement {
    const hasChanged = this.earlier.has(path) && this.earlier.get(path) !== text;
    const node =
      text === undefined
        ? element("div", "variable heading", name)
        : element(
            "div",
            "variable",
            element("span", "syntax-definition", name),
            ": ",
            element("span", hasChanged ? "changed" : "", text),
          );
    Object.assign(node, { id: `variable-${index}`, role: "treeitem", ariaLevel: String(depth + 1), title: text ?? "" });
    if (isOpen !== undefined) node.ariaExpanded = String(isOpen);
    node.style.setProperty("--depth", String(depth));
    node.addEventListener("click", () => {
      this.activate(index);
      this.toggle();
    });
    return node;
  }

  private activate(index: number): Element | undefined {
    const { children } = this.element;
    children[this.active]?.removeAttribute("aria-selected");
    this.active = Math.max(Math.min(index, children.length - 1), 0);
    const node: Element | undefined = children[this.active];
    node?.setAttribute("aria-selected", "true");
    this.element.setAttribute("aria-activedescendant", node?.id ?? "");
    return node;
  }

  private toggle(): void {
    const { path, isOpen } = this.rows[this.active];
    if (isOpen === undefined) return;
    if (!this.toggled.delete(path)) this.toggled.add(path);
    this.refresh();
  }

  /** False for a key that means nothing here. */
  private obey(key: string): boolean {
    const { rows, active } = this;
    if (rows.length === 0) return false;
    const { isOpen, depth } = rows[active];
    if (key === "Enter" || key === " " || key === (isOpen ? "ArrowLeft" : "ArrowRight")) {
      this.toggle();
      return true;
    }
    const parent = rows.findLastIndex((row, index) => index < active && row.depth < depth);
    const targets: Record<string, number> = {
      ArrowUp: active - 1,
      ArrowDown: active + 1,
      ArrowRight: active + 1,
      ArrowLeft: parent < 0 ? active : parent,
      Home: 0,
      End: rows.length,
    };
    if (!(key in targets)) return false;
    this.activate(targets[key])?.scrollIntoView({ block: "nearest" });
    return true;
  }
}
