/** The menu of programs: a new one, the user's own, and the examples. */

import { FILENAMES, isSameProgram, type Program } from "../protocol.ts";
import { byId } from "./dom.ts";
import { Draft } from "./drafts.ts";
import { EXAMPLES } from "./examples.ts";

const LONGEST_TITLE = 32;
const NEW = "New program";

function groupOf(label: string, options: HTMLOptionElement[]): HTMLOptGroupElement {
  const group = Object.assign(document.createElement("optgroup"), { label });
  group.append(...options);
  return group;
}

function optionOf({ key, work: { language, text, time } }: Draft): HTMLOptionElement {
  const start = text.trimStart().slice(0, LONGEST_TITLE).split("\n")[0];
  const when = new Date(time).toLocaleString("en", { dateStyle: "short", timeStyle: "short" });
  return new Option(`${start} (${FILENAMES[language]}${time === 0 ? "" : `, ${when}`})`, key);
}

export interface ProgramMenuEvents {
  current(): { draft: Draft; program: Program };
  choose(draft: Draft): void;
}

export class ProgramMenu {
  private readonly select = byId<HTMLSelectElement>("example");
  private readonly own = groupOf("Your programs", []);

  constructor(private readonly events: ProgramMenuEvents) {
    this.select.append(new Option(NEW), this.own);
    for (const { value, text } of byId<HTMLSelectElement>("language").options) {
      const examples = EXAMPLES.filter(({ language }) => language === value);
      this.select.append(
        groupOf(
          text,
          examples.map(({ title }) => new Option(title)),
        ),
      );
    }
    this.select.addEventListener("change", () => this.chosen(this.select.value));
    this.select.addEventListener("focus", () => this.draw());
    addEventListener("storage", () => this.draw());
  }

  draw(): void {
    const { draft, program } = this.events.current();
    const drafts = Draft.all();
    this.own.replaceChildren(...drafts.map(optionOf));
    this.own.hidden = drafts.length === 0;
    const title = EXAMPLES.find((example) => isSameProgram(example, program))?.title;
    this.select.value = title ?? (drafts.some(({ key }) => key === draft.key) ? draft.key : "");
    if (program.text === "") this.select.value = NEW;
  }

  private chosen(value: string): void {
    const example = EXAMPLES.find(({ title }) => title === value);
    const own = Draft.all().find(({ key }) => key === value);
    this.events.choose(own ?? Draft.of(example ?? { ...this.events.current().program, text: "" }));
  }
}
