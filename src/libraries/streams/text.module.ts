/** https://encoding.spec.whatwg.org/#interface-textdecoderstream */

import { defineInterface } from "../services.ts";
import { type Any, INSPECT, type Inspecting, membersOf, show, wrongType } from "../webidl.ts";

export class TextEncoderStream {
  readonly #transform: TransformStream<Any, Uint8Array>;

  constructor() {
    const encoder = new TextEncoder();
    /** The first half of a surrogate pair that a chunk has ended in. */
    let pending = "";
    this.#transform = new TransformStream({
      transform(chunk, controller) {
        const text = `${pending}${chunk}`;
        const end = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800 ? text.length - 1 : text.length;
        pending = text.slice(end);
        if (end > 0) controller.enqueue(encoder.encode(text.slice(0, end)));
      },
      flush(controller) {
        if (pending !== "") controller.enqueue(encoder.encode(pending));
      },
    });
  }

  get encoding(): string {
    return "utf-8";
  }

  get readable(): ReadableStream<Uint8Array> {
    return this.#transform.readable;
  }

  get writable(): WritableStream {
    return this.#transform.writable;
  }

  [INSPECT](...how: Inspecting): string {
    return show(this, membersOf(this, "encoding readable writable"), how);
  }
}
defineInterface(TextEncoderStream);

export class TextDecoderStream {
  readonly #decoder: InstanceType<typeof TextDecoder>;
  readonly #transform: TransformStream<Any, string>;

  constructor(label: Any = undefined, options: Any = undefined) {
    const decoder = new TextDecoder(label, options);
    this.#decoder = decoder;
    this.#transform = new TransformStream({
      transform(chunk, controller) {
        if (chunk === undefined) throw wrongType("A chunk", "an ArrayBuffer or a view of one");
        const text = decoder.decode(chunk, { stream: true });
        if (text !== "") controller.enqueue(text);
      },
      flush(controller) {
        const text = decoder.decode();
        if (text !== "") controller.enqueue(text);
      },
    });
  }

  get encoding(): string {
    return this.#decoder.encoding;
  }

  get fatal(): boolean {
    return this.#decoder.fatal;
  }

  get ignoreBOM(): boolean {
    return this.#decoder.ignoreBOM;
  }

  get readable(): ReadableStream<string> {
    return this.#transform.readable;
  }

  get writable(): WritableStream {
    return this.#transform.writable;
  }

  [INSPECT](...how: Inspecting): string {
    return show(this, membersOf(this, "encoding fatal ignoreBOM readable writable"), how);
  }
}
defineInterface(TextDecoderStream);
