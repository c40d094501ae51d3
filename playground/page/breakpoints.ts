/** The editor's breakpoints: their marks beside the line numbers, the field for a condition, and how they follow edits. */

import { invertedEffects } from "@codemirror/commands";
import {
  type EditorState,
  type Extension,
  RangeSet,
  StateEffect,
  StateField,
  type Transaction,
} from "@codemirror/state";
import {
  Decoration,
  EditorView,
  GutterMarker,
  keymap,
  lineNumberMarkers,
  lineNumbers,
  type Panel,
  showPanel,
} from "@codemirror/view";
import type { Breakpoint } from "../../src/index.ts";
import { element } from "./dom.ts";
import { followLine } from "./follow-line.ts";

type Breakpoints = readonly Breakpoint[];

export const replaceBreakpoints = StateEffect.define<Breakpoints>();
const addBreakpoints = StateEffect.define<Breakpoints>();

const lineAfter = ({ startState, changes, newDoc }: Transaction, line: number): number | undefined =>
  followLine(startState.doc, changes, newDoc, line);

/** One for a line, in order. Of two on one line, the later wins. */
function tidied(list: Breakpoints, lines: number): Breakpoints {
  const byLine = new Map(list.filter(({ line }) => line >= 1 && line <= lines).map((each) => [each.line, each]));
  return [...byLine.values()].sort((a, b) => a.line - b.line);
}

export const breakpointsField = StateField.define<Breakpoints>({
  create: () => [],
  update(before, transaction) {
    let list = before;
    if (transaction.docChanged) list = list.map((each) => ({ ...each, line: lineAfter(transaction, each.line) ?? 0 }));
    for (const effect of transaction.effects) {
      if (effect.is(replaceBreakpoints)) list = effect.value;
      else if (effect.is(addBreakpoints)) list = [...list, ...effect.value];
    }
    return list === before ? before : tidied(list, transaction.newDoc.lines);
  },
});

/** Undo brings back the breakpoints that went with the text. */
const undoable = invertedEffects.of((transaction) => {
  if (!transaction.docChanged) return [];
  const before = transaction.startState.field(breakpointsField);
  if (transaction.effects.some((effect) => effect.is(replaceBreakpoints))) return [replaceBreakpoints.of(before)];
  const lost = before.filter(({ line }) => lineAfter(transaction, line) === undefined);
  return lost.length === 0 ? [] : [addBreakpoints.of(lost)];
});

const breakpointAt = (state: EditorState, line: number): Breakpoint | undefined =>
  state.field(breakpointsField).find((each) => each.line === line);

const cursorLine = ({ state }: EditorView): number => state.doc.lineAt(state.selection.main.head).number;

function put(view: EditorView, breakpoint: Breakpoint): void {
  const announcement = EditorView.announce.of(`Breakpoint set on line ${breakpoint.line}`);
  view.dispatch({ effects: [addBreakpoints.of([breakpoint]), announcement] });
}

function remove(view: EditorView, line: number): void {
  const others = view.state.field(breakpointsField).filter((each) => each.line !== line);
  view.dispatch({ effects: [replaceBreakpoints.of(others), EditorView.announce.of(`No breakpoint on line ${line}`)] });
}

function toggle(view: EditorView, line = cursorLine(view)): boolean {
  if (breakpointAt(view.state, line) === undefined) put(view, { line });
  else remove(view, line);
  return true;
}

const showCondition = StateEffect.define<number | undefined>();

/** The line whose condition is being written. */
const conditionField = StateField.define<number | undefined>({
  create: () => undefined,
  update(line, { docChanged, effects }) {
    const effect = effects.find((each) => each.is(showCondition));
    return effect !== undefined ? effect.value : docChanged ? undefined : line;
  },
  provide: (field) =>
    showPanel.from(field, (line) => (line === undefined ? null : (view) => conditionPanel(view, line))),
});

function conditionPanel(view: EditorView, line: number): Panel {
  const input = Object.assign(element("input", ""), {
    value: breakpointAt(view.state, line)?.condition ?? "",
    placeholder: "always",
    spellcheck: false,
    autocapitalize: "off",
  });
  const removal = Object.assign(element("button", "", "Remove"), { type: "button" });
  const label = element("label", "", `Stop on line ${line} if`, input);
  const form = element("form", "condition", label, element("button", "", "Set"), removal);
  const close = (event: Event): void => {
    event.preventDefault();
    view.dispatch({ effects: showCondition.of(undefined) });
    view.focus();
  };
  form.addEventListener("submit", (event) => {
    put(view, { line, condition: input.value.trim() || undefined });
    close(event);
  });
  removal.addEventListener("click", (event) => {
    remove(view, line);
    close(event);
  });
  form.addEventListener("keydown", (event) => {
    if (event.key === "Escape") close(event);
  });
  return { dom: form };
}

export function editCondition(view: EditorView, line = cursorLine(view)): boolean {
  view.dispatch({ effects: showCondition.of(line) });
  const input = view.dom.querySelector(".condition input") as HTMLInputElement;
  input.focus();
  input.select();
  return true;
}

class Mark extends GutterMarker {
  constructor(override readonly elementClass: string) {
    super();
  }
}

const PLAIN = new Mark("breakpoint");
const CONDITIONAL = new Mark("breakpoint conditional");

const marks = lineNumberMarkers.compute([breakpointsField], (state) => {
  const markOf = ({ line, condition }: Breakpoint) =>
    (condition ? CONDITIONAL : PLAIN).range(state.doc.line(line).from);
  return RangeSet.of(state.field(breakpointsField).map(markOf));
});

/** The style sheet shows each condition at the end of its line. */
const conditions = EditorView.decorations.compute([breakpointsField], (state) =>
  Decoration.set(
    state.field(breakpointsField).flatMap(({ line, condition }) => {
      if (!condition) return [];
      return Decoration.line({ attributes: { "data-condition": condition } }).range(state.doc.line(line).from);
    }),
  ),
);

export const breakpoints: Extension = [
  breakpointsField,
  conditionField,
  undoable,
  marks,
  conditions,
  keymap.of([{ key: "F9", run: (view) => toggle(view), shift: (view) => editCondition(view) }]),
  lineNumbers({
    domEventHandlers: {
      click: (view, { from }) => toggle(view, view.state.doc.lineAt(from).number),
      contextmenu: (view, { from }) => editCondition(view, view.state.doc.lineAt(from).number),
    },
  }),
];
