/** The worker's side of the prompt. Its unfinished input outlasts the sandboxes that it works on. */

import type { Language, Sandbox } from "../../src/index.ts";
import { polling, Repl } from "../../src/repl/repl.ts";
import { type Completion, highlight } from "../../src/tooling/index.ts";
import type { Notices } from "../protocol.ts";
import { entryOf } from "./entries.ts";
import type { Outlet } from "./outlet.ts";

/** Where an input runs. */
export interface Target {
  readonly sandbox: Sandbox;
  /** A frame of its stopped run. Undefined for the top level. */
  readonly frame?: number;
}

export class Shell {
  private readonly repl: Repl;

  constructor(
    sandbox: Sandbox,
    private readonly outlet: Outlet,
    private readonly notices: Notices,
  ) {
    this.repl = new Repl(sandbox, { colors: true, canExit: false });
  }

  useLanguage(language: Language): void {
    if (language !== this.repl.language) this.repl.discard();
    this.repl.language = language;
    this.sendPrompt();
  }

  dropInput(): void {
    this.repl.discard();
    this.sendPrompt();
  }

  /** Throws what the input fails with. */
  async enter(line: string, target: Target, signal: AbortSignal): Promise<void> {
    const repl = this.aimedAt(target);
    this.outlet.write(entryOf("input", repl.prompt + highlight(line, repl.language)));
    const reply = await repl.submit(
      line,
      polling(signal, () => this.outlet.flushIfDue()),
    );
    this.sendPrompt();
    if (reply.kind === "error") throw reply.error;
    if ("text" in reply) this.outlet.write(entryOf(reply.kind === "complaint" ? "error" : reply.kind, reply.text));
  }

  complete(line: string, target: Target): Promise<Completion> {
    return this.aimedAt(target).complete(line);
  }

  private aimedAt({ sandbox, frame }: Target): Repl {
    return Object.assign(this.repl, { sandbox, frame });
  }

  private sendPrompt(): void {
    this.notices.prompt(this.repl.prompt, this.repl.language);
  }
}
