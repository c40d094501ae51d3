/** The REPL's line of input, with history and completion. */

import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
  completionKeymap,
  insertCompletionText,
  startCompletion,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, insertNewlineAndIndent } from "@codemirror/commands";
import { Compartment } from "@codemirror/state";
import { EditorView, keymap, placeholder } from "@codemirror/view";
import type { Language } from "../../src/index.ts";
import type { Completion } from "../../src/tooling/index.ts";
import { byId } from "./dom.ts";
import { browserStore } from "./storage.ts";
import { colouring, escapeThenTab, LANGUAGES } from "./syntax.ts";

const HISTORY_LINES = 200;

function loadHistory(): string[] {
  const lines = browserStore.read("history");
  return Array.isArray(lines) ? lines.map(String) : [];
}

export interface PromptActions {
  /** False if the line cannot be taken just now. */
  enter(line: string): boolean;
  complete(line: string): Promise<Completion | undefined>;
  interrupt(): void;
}

export class Prompt {
  private readonly view: EditorView;
  private readonly support = new Compartment();
  private readonly hint = new Compartment();
  private readonly history = loadHistory();
  /** The place in the history. Past its end is the draft. */
  private position = this.history.length;
  private draft = "";

  constructor(private readonly actions: PromptActions) {
    this.view = new EditorView({
      parent: byId("repl"),
      extensions: [
        autocompletion({
          override: [(context) => this.complete(context)],
          defaultKeymap: false,
          icons: false,
          interactionDelay: 0,
          // Else Enter would take an offer that nobody chose, whenever it came in time.
          selectOnOpen: false,
        }),
        keymap.of([
          { key: "Enter", run: (view) => acceptCompletion(view) || this.enter(), shift: insertNewlineAndIndent },
          { key: "Tab", run: (view) => acceptCompletion(view) || this.takeFirstOffer() },
          ...completionKeymap,
          { key: "ArrowUp", run: () => this.recall(-1) },
          { key: "ArrowDown", run: () => this.recall(1) },
          { key: "Ctrl-c", run: () => this.interrupt() },
          ...defaultKeymap,
          ...historyKeymap,
        ]),
        history(),
        escapeThenTab,
        colouring,
        this.support.of([]),
        this.hint.of([]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "REPL", enterkeyhint: "send" }),
      ],
    });
  }

  show(prompt: string, language: Language): void {
    byId("prompt").textContent = prompt;
    this.view.dispatch({ effects: this.support.reconfigure(LANGUAGES[language]) });
  }

  showHint(text: string): void {
    this.view.dispatch({ effects: this.hint.reconfigure(placeholder(text)) });
  }

  private replace(text: string): void {
    const changes = { from: 0, to: this.view.state.doc.length, insert: text };
    this.view.dispatch({ changes, selection: { anchor: text.length } });
  }

  private enter(): boolean {
    const line = this.view.state.doc.toString();
    if (!this.actions.enter(line)) return true;
    if (line.trim() !== "" && line !== this.history.at(-1)) {
      this.history.push(line);
      // Other tabs add to it too.
      browserStore.write("history", [...loadHistory(), line].slice(-HISTORY_LINES));
    }
    this.position = this.history.length;
    this.replace("");
    return true;
  }

  /** Within an input of several lines, the arrows move the cursor. */
  private recall(direction: -1 | 1): boolean {
    const { doc, selection } = this.view.state;
    const position = this.position + direction;
    if (doc.lineAt(selection.main.head).number !== (direction < 0 ? 1 : doc.lines)) return false;
    if (position < 0 || position > this.history.length) return false;
    if (this.position === this.history.length) this.draft = doc.toString();
    this.position = position;
    this.replace(this.history[position] ?? this.draft);
    return true;
  }

  /** With a selection, the key copies. */
  private interrupt(): boolean {
    if (!this.view.state.selection.main.empty) return false;
    this.replace("");
    this.actions.interrupt();
    return true;
  }

  /** Only from an empty prompt does Tab move the focus on, so that what is typed next never lands in another field. */
  private takeFirstOffer(): boolean {
    const { view } = this;
    const { state } = view;
    if (state.doc.length === 0) return false;
    const pos = state.selection.main.head;
    void this.complete({ state, pos, explicit: false }).then((offer) => {
      const label = offer?.options[0]?.label;
      if (!offer || label === undefined || view.state.doc !== state.doc) return;
      if (offer.from === pos && offer.options.length > 1) startCompletion(view);
      else view.dispatch(insertCompletionText(view.state, label, offer.from, pos));
    });
    return true;
  }

  private async complete({
    state,
    pos,
    explicit,
  }: Pick<CompletionContext, "state" | "pos" | "explicit">): Promise<CompletionResult | null> {
    const line = state.sliceDoc(state.doc.lineAt(pos).from, pos);
    const completion = await this.actions.complete(line);
    if (completion === undefined || (completion.prefix === "" && !explicit && !line.endsWith("."))) return null;
    const isObscure = (label: string): number => Number(label.startsWith("__"));
    const labels = completion.matches.filter((label) => label !== completion.prefix);
    const options = labels.sort((a, b) => isObscure(a) - isObscure(b)).map((label) => ({ label }));
    return { from: pos - completion.prefix.length, options, filter: false };
  }
}
