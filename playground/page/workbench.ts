/** The program that is being worked on: its editor, its language, the examples, its views and its marked error. */

import type { Frame, Language } from "../../src/index.ts";
import { type Entry, FILENAMES, type Program } from "../protocol.ts";
import type { Analysis } from "../worker/analysis.ts";
import { Analyzer } from "./analyzer.ts";
import { byId } from "./dom.ts";
import { Editor, isSameProgram } from "./editor.ts";
import { EXAMPLES, type Example } from "./examples.ts";
import { saveDraft } from "./storage.ts";
import { Tabs } from "./tabs.ts";
import { Viewer } from "./viewer.ts";

const TYPING_PAUSE = 400;

export interface WorkbenchEvents {
  languageChanged(language: Language): void;
  consoleShown(): void;
}

export class Workbench {
  private readonly editor = new Editor(byId("editor"), () => this.edited());
  private readonly viewer = new Viewer(byId("view"));
  private readonly analyzer = new Analyzer((analysis, program) => this.showAnalysis(analysis, program));
  private readonly languages = byId<HTMLSelectElement>("language");
  private readonly examples = byId<HTMLSelectElement>("example");
  readonly tabs = new Tabs(() => this.tabChanged());
  /** The program whose run is in the sandbox, if that is known, and how that run failed. */
  private ran: Program | undefined = undefined;
  private failure: Entry | undefined = undefined;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(private readonly events: WorkbenchEvents) {
    for (const { value, text } of this.languages.options) {
      const group = Object.assign(document.createElement("optgroup"), { label: text });
      group.append(...EXAMPLES.filter(({ language }) => language === value).map(({ title }) => new Option(title)));
      this.examples.append(group);
    }
    this.examples.addEventListener("change", () => {
      this.choose(EXAMPLES.find(({ title }) => title === this.examples.value) as Example);
    });
    this.languages.addEventListener("change", () => this.switchTo(this.languages.value as Language));
  }

  get program(): Program {
    return this.editor.program;
  }

  load(program: Program): void {
    this.editor.load(program);
    this.languages.value = program.language;
    this.examples.value = this.example?.title ?? "";
    byId("filename").textContent = FILENAMES[program.language];
    this.events.languageChanged(program.language);
    this.analyze();
  }

  /** `program` is undefined for a snapshot that does not hold it. */
  runStarted(program: Program | undefined): void {
    this.ran = program;
    this.failure = undefined;
    this.analyze();
  }

  runFailed(failure: Entry): void {
    this.failure = failure;
    if (isSameProgram(this.ran, this.program)) this.editor.mark(failure);
  }

  linkFor(frame: Frame): (() => void) | undefined {
    return this.ran && frame.filename === FILENAMES[this.ran.language] ? () => this.editor.goTo(frame) : undefined;
  }

  private get example(): Example | undefined {
    const { program } = this;
    return EXAMPLES.find((example) => isSameProgram(example, program));
  }

  /** An example that has not been edited gives way to one in the other language. */
  private switchTo(language: Language): void {
    const example = this.example && EXAMPLES.find((each) => each.language === language);
    this.choose(example ?? { language, text: this.program.text });
  }

  private choose(program: Program): void {
    this.load(program);
    this.keep();
  }

  /** From now on the program is the user's, and no longer the link's. */
  private keep(): void {
    saveDraft(this.program);
    if (location.hash !== "") history.replaceState(null, "", location.pathname + location.search);
  }

  private edited(): void {
    this.keep();
    this.examples.value = this.example?.title ?? "";
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.analyze(), TYPING_PAUSE);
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
