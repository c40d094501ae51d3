/** https://nodejs.org/api/readline.html, for streams that are no terminals: there is no line editing and no history. */

import { EventEmitter } from "./emitter.module.ts";
import { enqueueTick } from "./engine.services.ts";
import { abortError, checkSignal, codedError, withMissing } from "./errors.module.ts";
import events from "./events.module.ts";
import { StringDecoder } from "./string-decoder.module.ts";
import type { Any, Callback, Options } from "./types.ts";

const ASK = Symbol("ask");

class Interface extends EventEmitter {
  input: Any;
  output: Any;
  terminal = false;
  line = "";
  paused = false;
  closed: boolean | undefined;
  #prompt: string;
  #decoder = new (StringDecoder as Any)();
  /** The start of a line whose end has not come. */
  #partial = "";
  #sawReturn = false;
  #answer: Callback | undefined;
  #lines: AsyncIterableIterator<string> | undefined;

  constructor(given: Any, givenOutput?: unknown) {
    super();
    const {
      input,
      output,
      prompt = "> ",
      signal,
    }: Options = given?.input ? given : { input: given, output: givenOutput };
    this.input = input;
    this.output = output;
    this.#prompt = prompt;
    const listeners = Object.entries({
      data: (chunk: unknown) => this.#take(chunk),
      error: (error: unknown) => this.emit("error", error),
      end: () => {
        if (this.#partial !== "") this.emit("line", this.#partial);
        this.close();
      },
    });
    for (const [name, listener] of listeners) input.on(name, listener);
    this.once("close", () => {
      for (const [name, listener] of listeners) input.removeListener(name, listener);
    });
    if (signal?.aborted) enqueueTick(() => this.close(), []);
    else signal?.addEventListener("abort", () => this.close(), { once: true });
    input.resume();
  }

  #take(chunk: unknown): void {
    let text: string = this.#decoder.write(chunk);
    if (text === "") return;
    const isSecondHalf = this.#sawReturn && text[0] === "\n";
    this.#sawReturn = text.endsWith("\r");
    if (isSecondHalf) text = text.slice(1);
    const lines = text.includes("\r") ? text.split(/\r\n?|\n/) : text.split("\n");
    lines[0] = this.#partial + lines[0];
    this.#partial = lines.pop() as string;
    for (const line of lines) {
      const answer = this.#answer;
      this.#answer = undefined;
      if (answer === undefined) this.emit("line", line);
      else answer(line);
    }
  }

  [ASK](query: string, signal: AbortSignal | undefined, answer: Callback, onAbort?: Callback): void {
    if (this.closed) throw codedError(Error, "ERR_USE_AFTER_CLOSE", "readline was closed");
    const abort = (): void => {
      this.#answer = undefined;
      onAbort?.();
    };
    signal?.addEventListener("abort", abort, { once: true });
    this.#answer ??= (line) => {
      signal?.removeEventListener("abort", abort);
      answer(line);
    };
    this.resume();
    this.output?.write(query);
  }

  question(query: string, options?: Any, answer?: Callback): unknown {
    if (typeof options === "function") return this.question(query, {}, options);
    if (!options?.signal?.aborted && answer !== undefined) this[ASK](query, options?.signal, answer);
  }

  setPrompt(prompt: string): void {
    this.#prompt = prompt;
  }

  getPrompt(): string {
    return this.#prompt;
  }

  prompt(): void {
    this.resume();
    this.output?.write(this.#prompt);
  }

  write(data: unknown): void {
    this.resume();
    if (data !== undefined && data !== null) this.#take(data);
  }

  pause(): this {
    if (this.paused) return this;
    this.input.pause();
    this.paused = true;
    this.emit("pause");
    return this;
  }

  resume(): this {
    if (!this.paused) return this;
    this.input.resume();
    this.paused = false;
    this.emit("resume");
    return this;
  }

  close(): void {
    if (this.closed) return;
    this.pause();
    this.closed = true;
    this.emit("close");
  }

  [Symbol.dispose](): void {
    this.close();
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<string> {
    if (this.#lines !== undefined) return this.#lines;
    const source = events.on(this, "line", { close: ["close"], highWaterMark: 1024 });
    const firstOf = ({ done, value }: IteratorResult<string[]>): Any => ({ value: value?.[0], done });
    this.#lines = { ...(source as Any), next: () => source.next().then(firstOf) };
    return this.#lines as AsyncIterableIterator<string>;
  }
}

function askForPromise(this: Interface, query: string, { signal }: Options = {}): Promise<string> {
  return new Promise((resolve, reject) => {
    checkSignal(signal);
    this[ASK](query, signal, resolve, () => reject(abortError(signal as AbortSignal)));
  });
}
Object.assign(Interface.prototype.question, { [Symbol.for("nodejs.util.promisify.custom")]: askForPromise });

class PromisingInterface extends Interface {
  override question(query: string, options?: Options): Promise<string> {
    return askForPromise.call(this, query, options);
  }
}

/** Writes a control sequence of a terminal. */
function control(output: Any, sequence: string, done?: Callback): boolean {
  if (output && sequence !== "") return output.write(sequence, done);
  if (done !== undefined) enqueueTick(done, [null]);
  return true;
}

const step = (count: number, back: string, on: string): string =>
  count ? `\x1b[${Math.abs(count)}${count < 0 ? back : on}` : "";

function cursorTo(output: unknown, x: number, y?: number | Callback, done?: Callback): boolean {
  if (typeof y === "function") return cursorTo(output, x, undefined, y);
  return control(output, typeof y === "number" ? `\x1b[${y + 1};${x + 1}H` : `\x1b[${x + 1}G`, done);
}

const promises = {
  Interface: PromisingInterface,
  createInterface: (input: unknown, output?: unknown) => new PromisingInterface(input, output),
};

const members = {
  Interface,
  createInterface: (input: unknown, output?: unknown) => new Interface(input, output),
  clearLine: (output: unknown, side: number, done?: Callback) =>
    control(output, `\x1b[${side < 0 ? 1 : side > 0 ? 0 : 2}K`, done),
  clearScreenDown: (output: unknown, done?: Callback) => control(output, "\x1b[0J", done),
  cursorTo,
  moveCursor: (output: unknown, dx: number, dy: number, done?: Callback) =>
    control(output, step(dx, "D", "C") + step(dy, "A", "B"), done),
  promises: withMissing("readline.promises", promises, "Readline"),
};

export default withMissing("readline", members, "emitKeypressEvents");
