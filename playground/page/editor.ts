/**
 * The program's editor. Which draft it holds, and in which language, is part of its state, so Undo goes back through a
 * change of program as a whole and never writes one program over another. It also remembers the text that was run, and
 * turns places in that into places in the text as it is now.
 */

import { indentWithTab, invertedEffects, isolateHistory } from "@codemirror/commands";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import {
  type ChangeDesc,
  ChangeSet,
  Compartment,
  EditorState,
  MapMode,
  StateEffect,
  StateField,
  type Text,
  Transaction,
} from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, type ViewUpdate } from "@codemirror/view";
import { basicSetup } from "codemirror";
import type { Breakpoint, Frame } from "../../src/index.ts";
import { type Entry, FILENAMES, type Program } from "../protocol.ts";
import { breakpoints, breakpointsField, editCondition, replaceBreakpoints } from "./breakpoints.ts";
import type { Draft, Work } from "./drafts.ts";
import { followLine } from "./follow-line.ts";
import { colouring, escapeThenTab, LANGUAGES } from "./syntax.ts";

/** All of a program but its text. */
interface Heading extends Omit<Program, "text"> {
  readonly draft: Draft;
}

const support = new Compartment();
const setHeading = StateEffect.define<Heading>();
const headingIn = ({ effects }: Transaction): Heading | undefined =>
  effects.findLast((effect) => effect.is(setHeading))?.value;

const headingField = StateField.define<Heading | undefined>({
  create: () => undefined,
  update: (heading, transaction) => headingIn(transaction) ?? heading,
  provide: (field) => [
    invertedEffects.of((transaction) => {
      const before = transaction.startState.field(field);
      return before && headingIn(transaction) ? [setHeading.of(before)] : [];
    }),
    EditorState.transactionExtender.of((transaction) => {
      const heading = headingIn(transaction);
      return heading ? { effects: support.reconfigure(LANGUAGES[heading.language]) } : null;
    }),
  ],
});

function offsetIn(doc: Text, line: number, column: number): number {
  const { from, to } = doc.line(Math.min(line, doc.lines));
  return Math.min(from + column - 1, to);
}

/** Where the word that starts here ends, or else the character. */
const endOfWord = (state: EditorState, from: number): number =>
  Math.min(Math.max(state.wordAt(from)?.to ?? from, from + 1), state.doc.lineAt(from).to);

const setStop = StateEffect.define<number | null>();

function stopMarks(state: EditorState, from: number | null): DecorationSet {
  if (from === null) return Decoration.none;
  const to = endOfWord(state, from);
  const line = Decoration.line({ class: "stop-line" }).range(state.doc.lineAt(from).from);
  return Decoration.set(to > from ? [line, Decoration.mark({ class: "stop-place" }).range(from, to)] : line, true);
}

/** The offset where the run stands. */
const stopField = StateField.define<number | null>({
  create: () => null,
  update(offset, { effects, changes }) {
    const effect = effects.find((each) => each.is(setStop));
    return effect ? effect.value : offset === null ? null : changes.mapPos(offset, 1, MapMode.TrackDel);
  },
  provide: (field) => EditorView.decorations.compute([field, "doc"], (state) => stopMarks(state, state.field(field))),
});

export interface EditorEvents {
  /** It holds another draft, or the same in another language. */
  switched(): void;
  /** The text, the language or the breakpoints of the draft have changed. */
  edited(): void;
}

export class Editor {
  private readonly view: EditorView;
  private ran: { draft: Draft; filename: string; doc: Text; changes: ChangeDesc } | undefined = undefined;

  constructor(
    parent: HTMLElement,
    private readonly events: EditorEvents,
  ) {
    this.view = new EditorView({
      parent,
      extensions: [
        basicSetup,
        keymap.of([indentWithTab]),
        escapeThenTab,
        colouring,
        lintGutter(),
        breakpoints,
        headingField,
        stopField,
        support.of([]),
        EditorView.contentAttributes.of({ "aria-label": "Program", "aria-describedby": "editor-hint" }),
        EditorView.updateListener.of((update) => this.updated(update)),
      ],
    });
  }

  get draft(): Draft {
    return this.heading.draft;
  }

  get program(): Program {
    const { language, node } = this.heading;
    return { language, node, text: this.view.state.doc.toString() };
  }

  get work(): Work {
    return { ...this.program, breakpoints: this.view.state.field(breakpointsField) };
  }

  /** Undo brings back the program before it, if there was one. */
  load(draft: Draft, { language, node, text, breakpoints }: Work): void {
    const { state } = this.view;
    const replacement = { changes: { from: 0, to: state.doc.length, insert: text }, selection: { anchor: 0 } };
    this.view.dispatch({
      ...(text === state.doc.toString() ? {} : replacement),
      effects: [setHeading.of({ draft, language, node }), replaceBreakpoints.of(breakpoints)],
      annotations: [isolateHistory.of("full"), Transaction.addToHistory.of(state.field(headingField) !== undefined)],
      scrollIntoView: true,
    });
  }

  editBreakpoint(): void {
    editCondition(this.view);
  }

  /** Underlines the failure's innermost place in this program. The failure is one of the text as it is now. */
  mark(failure: Entry | undefined): void {
    const { state } = this.view;
    const frame = failure?.frames?.find(({ filename }) => filename === FILENAMES[this.heading.language]);
    const diagnostics: Diagnostic[] = [];
    if (failure !== undefined && frame !== undefined) {
      const from = offsetIn(state.doc, frame.line, frame.column);
      diagnostics.push({ from, to: endOfWord(state, from), severity: "error", message: failure.text });
    }
    this.view.dispatch(setDiagnostics(state, diagnostics));
  }

  /** Says whether the run in the sandbox is one of the text as it is now. */
  runStarted(isOfThisText: boolean): void {
    const { doc } = this.view.state;
    const filename = FILENAMES[this.heading.language];
    this.ran = isOfThisText ? { draft: this.draft, filename, doc, changes: ChangeSet.empty(doc.length) } : undefined;
  }

  isOfRun({ filename }: Frame): boolean {
    return filename === this.ran?.filename;
  }

  /** The breakpoints by the lines of the text that was run. Undefined while the editor holds another program. */
  get breakpointsOfRun(): Breakpoint[] | undefined {
    const { ran, view } = this;
    if (ran?.draft.key !== this.draft.key) return undefined;
    return view.state.field(breakpointsField).flatMap((breakpoint) => {
      const line = followLine(view.state.doc, ran.changes.invertedDesc, ran.doc, breakpoint.line);
      return line === undefined ? [] : { ...breakpoint, line };
    });
  }

  /** Puts the cursor at a place of the run. False if the editor no longer has it. */
  goTo(frame: Frame): boolean {
    const anchor = this.offsetOf(frame);
    if (anchor === undefined) return false;
    this.view.dispatch({ selection: { anchor }, scrollIntoView: true });
    this.view.focus();
    return true;
  }

  /** Shows where the run stands, and leaves the cursor and the focus alone. */
  showStop(frame: Frame | undefined): void {
    const offset = (frame && this.offsetOf(frame)) ?? null;
    const scroll = offset === null ? [] : [EditorView.scrollIntoView(offset, { yMargin: 40, xMargin: 80 })];
    this.view.dispatch({ effects: [setStop.of(offset), ...scroll] });
  }

  private get heading(): Heading {
    return this.view.state.field(headingField) as Heading;
  }

  private offsetOf(frame: Frame): number | undefined {
    const { ran } = this;
    const { doc } = this.view.state;
    if (ran?.draft.key !== this.draft.key || !this.isOfRun(frame)) return undefined;
    const line = followLine(ran.doc, ran.changes, doc, frame.line);
    if (line === undefined) return undefined;
    if (doc.line(line).text === ran.doc.line(frame.line).text) return offsetIn(doc, line, frame.column);
    const mapped = ran.changes.mapPos(offsetIn(ran.doc, frame.line, frame.column), 1);
    return ran.changes.touchesRange(ran.doc.line(frame.line).from) === "cover" ? doc.line(line).from : mapped;
  }

  private updated({ startState, state, changes, docChanged }: ViewUpdate): void {
    if (this.ran !== undefined) this.ran.changes = this.ran.changes.composeDesc(changes);
    const before = startState.field(headingField);
    const hasSwitched = before !== this.heading;
    const hasChanged = docChanged || startState.field(breakpointsField) !== state.field(breakpointsField);
    if (before?.draft === this.draft && (hasSwitched || hasChanged)) this.events.edited();
    if (hasSwitched) this.events.switched();
  }
}
