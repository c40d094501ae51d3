import { StreamLanguage } from "@codemirror/language";
import { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { colouring } from "./syntax.ts";

/** One set of patterns fits all the views. The first that matches wins. */
const STYLES: [RegExp, string | null][] = [
  [/^"(?:\\.|[^"\\])*"?/, "string"],
  [/^(?:\d+:\d+|@\d+|\w+:(?= ))/, "comment"],
  [/^#\d+ ?[^\s,()]*/, "variableName.definition"],
  [/^-?\d[\w.]*/, "number"],
  [/^[A-Z]\w*/, "variableName.standard"],
  [/^(?:[\w$-]+|.)/, null],
];

const language = StreamLanguage.define({
  token: (stream) => STYLES.find(([pattern]) => stream.match(pattern))?.[1] ?? null,
});

/** Shows tokens, a tree or bytecode. It is an editor because that lays out only the lines in sight. */
export class Viewer {
  private readonly view: EditorView;

  constructor(parent: HTMLElement) {
    const attributes = EditorView.contentAttributes.of({ "aria-label": "View of the program", inputmode: "none" });
    this.view = new EditorView({
      parent,
      extensions: [EditorState.readOnly.of(true), attributes, language, colouring],
    });
  }

  show(text: string): void {
    const { scrollDOM, state } = this.view;
    const { scrollTop } = scrollDOM;
    this.view.dispatch({ changes: { from: 0, to: state.doc.length, insert: text } });
    scrollDOM.scrollTop = scrollTop;
  }
}
