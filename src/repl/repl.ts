import type { AbortSignalLike, Debugger, Language, Mirror, Sandbox } from "../index.ts";
import {
  apfl,
  type Completion,
  completeIn,
  completionOf,
  type Dialect,
  extensionOf,
  highlight,
  javascript,
  typescript,
} from "../tooling/index.ts";

/** What `.load` and `.save` work on. A failure is an Error with a message for people. */
export interface ReplFiles {
  read(path: string): string | Promise<string>;
  write(path: string, text: string): void | Promise<void>;
}

export interface ReplOptions {
  language?: Language;
  /** Puts a terminal's colour codes into values. */
  colors?: boolean;
  files?: ReplFiles;
  /** False where there is nothing to leave, so that `.exit` is no command. */
  canExit?: boolean;
  /** Gets each whole input before it runs. What it throws counts as the input's error. */
  onInput?(text: string, options: { language: Language; filename: string }): void;
}

export type Reply =
  /** There is nothing to show. `prompt` tells whether the input goes on. */
  | { kind: "quiet" }
  | { kind: "value"; text: string }
  /** A command's answer, or why it did not work. */
  | { kind: "note" | "complaint"; text: string }
  /** What the run failed with: a ScriptError, a LimitError, or the signal's reason. */
  | { kind: "error"; error: unknown }
  | { kind: "exit" };

const DIALECTS: Record<Language, Dialect> = { javascript, typescript, apfl };
const LANGUAGES = new Map<string, Language>([
  ["javascript", "javascript"],
  ["js", "javascript"],
  ["mjs", "javascript"],
  ["typescript", "typescript"],
  ["ts", "typescript"],
  ["mts", "typescript"],
  ["apfl", "apfl"],
]);
const COMMAND = /^\s*(\.[a-z]+)(?:\s+(.*))?$/;
/** From so many lines on, an indented one is taken not to be the last. Parsing after each would take quadratic time. */
const LONG_INPUT = 100;
/** Nothing can interrupt an input in a frame, so it gets only so many milliseconds. */
const TIME_IN_FRAME = 1000;
const QUIET: Reply = { kind: "quiet" };

const COMMAND_HELP: Record<string, string> = {
  ".break": ".break            Drop the input that is not complete yet",
  ".exit": ".exit             Leave",
  ".help": ".help             Show this",
  ".language": ".language [name]  Show the language, or switch to javascript, typescript or apfl",
  ".load": ".load file        Run a file here",
  ".save": ".save file        Write the inputs of this language that worked",
};
const KEYS_HELP = `Tab completes names. Ctrl-C stops a script and keeps the variables.
In JavaScript, _ is the last value and await works at the top level.`;

const complaint = (text: string): Reply => ({ kind: "complaint", text });

/** The same signal, which calls `poll` whenever a run looks at it. */
export const polling = (signal: AbortSignalLike, poll: () => void): AbortSignalLike => ({
  get aborted() {
    poll();
    return signal.aborted;
  },
  addEventListener: (type, listener) => signal.addEventListener(type, listener),
  removeEventListener: (type, listener) => signal.removeEventListener(type, listener),
});

/** What was thrown, without an error's trace. An error of apfl is a pair of a tag and a message. */
export function headingOf(thrown: Mirror): string {
  const parts = thrown.kind === "pair" ? thrown.properties().map(({ value }) => value?.value) : [undefined];
  return parts.every((part) => typeof part === "string") ? parts.join(": ") : thrown.text().split("\n    at ")[0];
}

/** Takes lines, and runs them in a sandbox once they make a whole input. */
export class Repl {
  language: Language;
  /** Of all inputs so far. */
  steps = 0;
  /** While the sandbox has a run that is being debugged, the frame that inputs run in. */
  frame: number | undefined = undefined;
  private pending: string[] = [];
  private readonly commands: string[];
  private readonly succeeded: Record<Language, string[]> = { javascript: [], typescript: [], apfl: [] };

  /** Another sandbox can take the place of this one between two lines. */
  constructor(
    public sandbox: Sandbox,
    private readonly options: ReplOptions = {},
  ) {
    this.language = options.language ?? "javascript";
    const missing = [...(options.files ? [] : [".load", ".save"]), ...(options.canExit === false ? [".exit"] : [])];
    this.commands = Object.keys(COMMAND_HELP).filter((command) => !missing.includes(command));
  }

  /** Whether the lines so far wait for more. */
  get isContinuing(): boolean {
    return this.pending.length > 0;
  }

  get prompt(): string {
    const { prompt } = DIALECTS[this.language];
    return this.isContinuing ? "... ".padStart(prompt.length) : prompt;
  }

  /** Takes one line, or several at once. It never rejects. Wait for the reply before the next call. */
  async submit(line: string, signal?: AbortSignalLike): Promise<Reply> {
    const [, command, argument = ""] = COMMAND.exec(line) ?? [];
    // In the middle of an input, a line that starts with a dot is more likely a method call.
    if (command !== undefined && (!this.isContinuing || this.commands.includes(line.trim()))) {
      return this.obey(command, argument.trim(), signal);
    }
    if (!this.isContinuing && line.trim() === "") return QUIET;
    if (this.pending.push(line) > LONG_INPUT && /^\s+\S.*$/.test(line)) return QUIET;
    return DIALECTS[this.language].isIncomplete(this.pending.join("\n")) ? QUIET : this.flush(signal);
  }

  /** Runs the lines so far, complete or not: for the end of the input. */
  async flush(signal?: AbortSignalLike): Promise<Reply> {
    const lines = this.pending.splice(0);
    return lines.length === 0 ? QUIET : this.evaluate(lines.join("\n"), this.language, "repl", signal);
  }

  /** Drops the lines that wait for more. */
  discard(): void {
    this.pending = [];
  }

  /** `line` is the text before the cursor. */
  async complete(line: string): Promise<Completion> {
    if (/^\.[a-z]*$/.test(line) && !this.isContinuing) return completionOf(line, this.commands);
    const [, language] = /^\.language +(\w*)$/.exec(line) ?? [];
    if (language !== undefined) return completionOf(language, Object.keys(DIALECTS));
    try {
      return completeIn(this.sandbox, DIALECTS[this.language], line, this.frame);
    } catch {
      return completionOf("", []);
    }
  }

  private async evaluate(text: string, language: Language, filename: string, signal?: AbortSignalLike): Promise<Reply> {
    try {
      if (this.frame !== undefined) return this.evaluateInFrame(text, this.frame);
      const entry = { text, filename, colors: this.options.colors ?? false, signal };
      this.options.onInput?.(text, { language, filename });
      const shown = await DIALECTS[language].evaluate(this.sandbox, entry).finally(() => {
        this.steps += this.sandbox.steps;
      });
      this.succeeded[language].push(text.trimEnd());
      return shown === undefined ? QUIET : { kind: "value", text: shown };
    } catch (error) {
      return { kind: "error", error };
    }
  }

  private evaluateInFrame(text: string, frame: number): Reply {
    const source = DIALECTS[this.language].asEntered(text);
    const completion = (this.sandbox.debugger as Debugger).evaluate(source, { frame, limits: { time: TIME_IN_FRAME } });
    if ("thrown" in completion) return complaint(headingOf(completion.thrown));
    const shown = completion.value.text();
    return { kind: "value", text: this.options.colors ? highlight(shown, this.language) : shown };
  }

  private async obey(command: string, argument: string, signal?: AbortSignalLike): Promise<Reply> {
    if (!this.commands.includes(command)) return complaint(`There is no command ${command}. Type .help for the list.`);
    switch (command) {
      case ".break":
        this.discard();
        return QUIET;
      case ".exit":
        return { kind: "exit" };
      case ".help":
        return { kind: "note", text: [...this.commands.map((name) => COMMAND_HELP[name]), "", KEYS_HELP].join("\n") };
      case ".language":
        return this.switchLanguage(argument);
      default:
        return this.useFile(command, argument, signal);
    }
  }

  private switchLanguage(name: string): Reply {
    if (name === "") return { kind: "note", text: this.language };
    const language = LANGUAGES.get(name.toLowerCase());
    if (language === undefined)
      return complaint(`There is no language "${name}". Choose javascript, typescript or apfl.`);
    this.language = language;
    return QUIET;
  }

  private async useFile(command: string, path: string, signal?: AbortSignalLike): Promise<Reply> {
    const files = this.options.files as ReplFiles;
    if (path === "") return complaint(`${command} needs the name of a file.`);
    const language = LANGUAGES.get(extensionOf(path).slice(1)) ?? this.language;
    try {
      if (command === ".load") return await this.evaluate(await files.read(path), language, path, signal);
      const inputs = this.succeeded[language];
      // Without a semicolon, a line of JavaScript that starts with a bracket would continue the one before.
      const guard = (input: string) => (language !== "apfl" && /^\s*[([`/+-]/.test(input) ? ";" : "");
      await files.write(path, inputs.map((input) => `${guard(input)}${input}\n`).join(""));
      return { kind: "note", text: `Saved ${inputs.length} ${inputs.length === 1 ? "input" : "inputs"} to ${path}` };
    } catch (error) {
      return complaint(error instanceof Error ? error.message : String(error));
    }
  }
}
