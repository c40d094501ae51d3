import { indentWithTab, isolateHistory } from "@codemirror/commands";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { Compartment, type Text } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { basicSetup } from "codemirror";
import type { Frame, Language } from "../../src/index.ts";
import { type Entry, FILENAMES, type Program } from "../protocol.ts";
import { colouring, LANGUAGES } from "./syntax.ts";

function offsetOf(doc: Text, { line, column }: Frame): number {
  const { from, to } = doc.line(Math.min(line, doc.lines));
  return Math.min(from + column - 1, to);
}

export const isSameProgram = (a: Program | undefined, b: Program): boolean =>
  a?.language === b.language && a.text === b.text;

/** The program's editor. */
export class Editor {
  private readonly view: EditorView;
  private readonly support = new Compartment();
  private language: Language = "javascript";

  constructor(parent: HTMLElement, onEdit: () => void) {
    this.view = new EditorView({
      parent,
      extensions: [
        basicSetup,
        keymap.of([indentWithTab]),
        colouring,
        lintGutter(),
        this.support.of([]),
        EditorView.contentAttributes.of({ "aria-label": "Program", "aria-describedby": "editor-hint" }),
        EditorView.updateListener.of(({ docChanged, transactions }) => {
          if (docChanged && !transactions.some((each) => each.isUserEvent("load"))) onEdit();
        }),
      ],
    });
  }

  get program(): Program {
    return { language: this.language, text: this.view.state.doc.toString() };
  }

  /** Undo brings the text before it back. */
  load({ language, text }: Program): void {
    const replacement = {
      changes: { from: 0, to: this.view.state.doc.length, insert: text },
      selection: { anchor: 0 },
    };
    this.language = language;
    this.view.dispatch({
      ...(text === this.program.text ? {} : replacement),
      effects: this.support.reconfigure(LANGUAGES[language]),
      annotations: isolateHistory.of("full"),
      userEvent: "load",
      scrollIntoView: true,
    });
    this.mark(undefined);
  }

  /** Underlines the failure's innermost place in this program. */
  mark(failure: Entry | undefined): void {
    const { state } = this.view;
    const frame = failure?.frames?.find(({ filename }) => filename === FILENAMES[this.language]);
    const diagnostics: Diagnostic[] = [];
    if (failure !== undefined && frame !== undefined) {
      const from = offsetOf(state.doc, frame);
      const to = state.wordAt(from)?.to ?? from;
      const end = Math.min(Math.max(to, from + 1), state.doc.lineAt(from).to);
      diagnostics.push({ from, to: end, severity: "error", message: failure.text });
    }
    this.view.dispatch(setDiagnostics(state, diagnostics));
  }

  goTo(frame: Frame): void {
    this.view.dispatch({ selection: { anchor: offsetOf(this.view.state.doc, frame) }, scrollIntoView: true });
    this.view.focus();
  }
}
