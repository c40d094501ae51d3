/** The variables of a frame as the rows of a tree. Only what is open is looked into, and looking runs no guest code. */

import type { DebugFrame, DebugScope, Mirror, MirrorProperty, Sandbox } from "../../src/index.ts";
import { isGlobalObject } from "../../src/tooling/index.ts";
import type { VariableRow } from "../protocol.ts";
import { oneLine } from "./entries.ts";

/** So many children are listed at a time. A last row opens to the next ones. */
const PAGE = 100;

const HEADINGS: Record<DebugScope["kind"], string> = {
  block: "Local",
  local: "Local",
  with: "Local",
  closure: "Outer",
  module: "Top level",
  script: "Top level",
  global: "Top level",
};

interface Child {
  readonly name: string;
  /** Stands in for the value where there is none to show. */
  readonly value: Mirror | string;
}

const childOf = ({ name, value, get, set }: MirrorProperty): Child => ({
  name,
  value: value ?? (get || set ? "(getter or setter)" : "(no value yet)"),
});

function variablesOf({ kind, variables, object }: DebugScope): Child[] {
  if (object === undefined) return variables.map(childOf);
  // Of the globals, the script's own: `var`s and functions.
  const isShown = (property: MirrorProperty): boolean =>
    property.enumerable === true && (kind === "with" || property.value !== undefined);
  return object.properties().filter(isShown).map(childOf);
}

function groupsOf(sandbox: Sandbox, frame: DebugFrame): Map<string, Child[]> {
  const receiver = frame.receiver();
  const hasReceiver = receiver.type !== "undefined" && receiver.type !== "null" && !isGlobalObject(sandbox, receiver);
  const groups = new Map<string, Child[]>([["Local", hasReceiver ? [{ name: "this", value: receiver }] : []]]);
  for (const scope of frame.scopes()) {
    const heading = HEADINGS[scope.kind];
    groups.set(heading, [...(groups.get(heading) ?? []), ...variablesOf(scope)]);
  }
  return groups;
}

/** The children from `start` on, and one more than a page of them if there are more. */
type Pager = (start: number) => Child[];

const pagerOfList =
  (children: Child[]): Pager =>
  (start) =>
    children.slice(start, start + PAGE + 1);

function pagerOfItems(mirror: Mirror): Pager {
  return (start) => mirror.items(start, PAGE + 1).map(({ key, value }) => ({ name: key.text(), value }));
}

class Rows {
  readonly rows: VariableRow[] = [];

  /** `toggled` has the paths that are not as they start out: headings open, and values closed. */
  constructor(private readonly toggled: ReadonlySet<string>) {}

  addGroup(heading: string, children: Child[]): void {
    const isOpen = !this.toggled.has(heading);
    this.rows.push({ path: heading, depth: 0, name: heading, isOpen });
    if (isOpen) this.addPages(heading, 1, pagerOfList(children));
  }

  private addPages(parent: string, depth: number, pager: Pager): void {
    const seen = new Map<string, number>();
    for (let start = 0; ; start += PAGE) {
      const children = pager(start);
      for (const child of children.slice(0, PAGE)) {
        const name = oneLine(child.name);
        // An inner variable may hide an outer one, and two keys may look alike.
        const repeats = seen.get(name) ?? 0;
        seen.set(name, repeats + 1);
        this.addChild(`${parent}\n${name} ${repeats}`, depth, name, child.value);
      }
      if (children.length <= PAGE) return;
      const path = `${parent}\nmore than ${start + PAGE}`;
      if (this.toggled.has(path)) continue;
      this.rows.push({ path, depth, name: "More…", isOpen: false });
      return;
    }
  }

  private addChild(path: string, depth: number, name: string, value: Child["value"]): void {
    const text = typeof value === "string" ? value : oneLine(value.text());
    if (typeof value === "string" || value.type !== "object") {
      this.rows.push({ path, depth, name, text });
      return;
    }
    const isOpen = this.toggled.has(path);
    this.rows.push({ path, depth, name, text, isOpen });
    if (!isOpen) return;
    this.addPages(`${path} items`, depth + 1, pagerOfItems(value));
    this.addPages(path, depth + 1, pagerOfList(value.properties().map(childOf)));
  }
}

export function variableRows(sandbox: Sandbox, frame: DebugFrame, toggled: readonly string[]): VariableRow[] {
  const tree = new Rows(new Set(toggled));
  for (const [heading, children] of groupsOf(sandbox, frame)) if (children.length > 0) tree.addGroup(heading, children);
  return tree.rows;
}
