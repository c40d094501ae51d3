/** The program that is being worked on: its editor, its language, its draft, its views and its marked error. */

import type { Breakpoint, Language } from "../../src/index.ts";
import { type Entry, FILENAMES, isSameProgram, type Program } from "../protocol.ts";
import type { Analysis } from "../worker/analysis.ts";
import { Analyzer } from "./analyzer.ts";
import { byId } from "./dom.ts";
import { Draft } from "./drafts.ts";
import { Editor } from "./editor.ts";
import { EXAMPLES } from "./examples.ts";
import { ProgramMenu } from "./program-menu.ts";
import { Tabs } from "./tabs.ts";
import { Viewer } from "./viewer.ts";

const TYPING_PAUSE = 400;
const KEPT = "Your program is kept under “Your programs” in the menu of examples.";
const NOT_KEPT = "This browser's storage is full or turned off, so your program will not outlast a reload.";

export interface WorkbenchEvents {
  /** The editor holds another program, or the same in another language. */
  switched(language: Language): void;
  /** The program or its breakpoints have changed, or another has taken its place. */
  changed(): void;
  consoleShown(): void;
  tell(kind: Entry["kind"], text: string): void;
}

export class Workbench {
  readonly editor = new Editor(byId("editor"), { switched: () => this.switched(), edited: () => this.edited() });
  readonly tabs = new Tabs(() => this.tabChanged());
  private readonly viewer = new Viewer(byId("view"));
  private readonly analyzer = new Analyzer((analysis, program) => this.showAnalysis(analysis, program));
  private readonly languages = byId<HTMLSelectElement>("language");
  private readonly node = byId<HTMLInputElement>("node");
  private readonly menu = new ProgramMenu({
    current: () => this.editor,
    choose: (draft) => this.choose(draft),
  });
  /** The program whose run is in the sandbox, if that is known, and how that run failed. */
  private ran: Program | undefined = undefined;
  private failure: Entry | undefined = undefined;
  private canSave = true;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(private readonly events: WorkbenchEvents) {
    this.languages.addEventListener("change", () => this.switchTo(this.languages.value as Language));
    this.node.addEventListener("change", () => this.amend({ node: this.node.checked }));
  }

  get program(): Program {
    return this.editor.program;
  }

  load(draft: Draft): void {
    this.editor.load(draft, draft.work);
  }

  /** Shows a program from a link or a snapshot. */
  open(program: Program, breakpoints?: readonly Breakpoint[]): void {
    const draft = isSameProgram(program, this.program) ? this.editor.draft : Draft.of(program);
    if (draft !== this.editor.draft) this.replaceWith(draft);
    if (breakpoints !== undefined) this.editor.load(draft, { ...program, breakpoints });
  }

  /** `program` is undefined for a snapshot that does not hold it. */
  runStarted(program: Program | undefined): void {
    this.ran = program;
    this.editor.runStarted(program !== undefined);
    this.showFailure(undefined);
  }

  showFailure(failure: Entry | undefined): void {
    if (failure === this.failure) return;
    this.failure = failure;
    if (isSameProgram(this.ran, this.program)) this.editor.mark(failure);
    if (failure === undefined) this.analyze();
  }

  /** An example that has not been edited gives way to one in the other language. */
  private switchTo(language: Language): void {
    const isExample = EXAMPLES.some((example) => isSameProgram(example, this.program));
    if (isExample) this.choose(Draft.of(EXAMPLES.find((each) => each.language === language) as Program));
    else this.amend(language === "apfl" ? { language, node: false } : { language });
  }

  private amend(changes: Partial<Program>): void {
    this.editor.load(this.editor.draft, { ...this.editor.work, ...changes });
  }

  private choose(draft: Draft): void {
    this.replaceWith(draft);
    this.leaveLink();
  }

  private replaceWith(draft: Draft): void {
    const wasKept = this.editor.draft.isKept;
    this.load(draft);
    if (wasKept && !draft.isKept) this.events.tell("note", KEPT);
  }

  /** From now on a reload shows the editor's program, and not the link's. */
  private leaveLink(): void {
    if (location.hash !== "") history.replaceState(null, "", location.pathname + location.search);
  }

  private switched(): void {
    const { language, node = false } = this.program;
    this.editor.draft.markOpen();
    this.languages.value = language;
    this.node.checked = node;
    byId("node-choice").hidden = language === "apfl";
    byId("filename").textContent = FILENAMES[language];
    this.events.switched(language);
    this.events.changed();
    this.editor.mark(undefined);
    this.refresh();
  }

  private edited(): void {
    const couldSave = this.canSave;
    this.canSave = this.editor.draft.save(this.editor.work);
    if (couldSave && !this.canSave) this.events.tell("warning", NOT_KEPT);
    this.leaveLink();
    this.events.changed();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.refresh(), TYPING_PAUSE);
  }

  private refresh(): void {
    this.menu.draw();
    this.analyze();
  }

  private tabChanged(): void {
    this.viewer.show("");
    if (this.tabs.view === undefined) this.events.consoleShown();
    this.analyze();
  }

  private analyze(): void {
    void this.analyzer.request(this.program, this.tabs.view);
  }

  private showAnalysis({ viewText, failure }: Analysis, program: Program): void {
    if (!isSameProgram(program, this.program)) return;
    this.editor.mark(failure ?? (isSameProgram(this.ran, program) ? this.failure : undefined));
    this.viewer.show(viewText || (failure === undefined ? "" : `${failure.text}\n\n${failure.excerpt ?? ""}`));
  }
}
