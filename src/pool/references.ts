/**
 * What cannot be copied between the calling thread and a worker: functions, tokens, promises and streams. Such a value
 * stays where it is, under an id, and the other thread gets a stand-in that calls back. A stand-in that returns is the
 * value again.
 */

// biome-ignore-all lint/suspicious/noExplicitAny: these values have no static type

import {
  blocking,
  type CallContext,
  type Crossing,
  describeFunction,
  expose,
  exposeClass,
  external,
  type Library,
  opaque,
  Program,
  withContext,
} from "../index.ts";
import { isRecord, type Packet, pack, Unsendable, unpack, type ValueNode } from "../transport/values.ts";

/** How a stand-in reaches the other thread. */
export interface Caller {
  call(id: number, args: unknown[], context?: Omit<CallContext, "signal">): Promise<unknown>;
  /** Stops this thread until the answer has come. Only a worker may. */
  callSync(id: number, args: unknown[]): unknown;
}

/** Marks a function whose stand-in gives the result at once, as a sandbox needs of `console` or `now`. */
export class Synchronous {
  constructor(readonly target: unknown) {}
}

/** In a worker, an instance of a class that a library's `crossings` know. Their functions stay on the calling thread. */
export class Crossed {
  constructor(
    readonly tag: string,
    readonly data: unknown,
  ) {}
}

/** What the calling thread gets for a script's value that has no copy. */
class Token {}

export interface Kept {
  readonly value: any;
  /** The `this` of a function. */
  readonly holder?: object;
  /** It may be called after its run has been stopped. */
  readonly cleansUp?: boolean;
}

const MAX_PROGRAMS_IN_WORKER = 256;
const Opaque = opaque(0).constructor;
const REFUSED_MARKERS = new Map<unknown, string>([
  [expose({}, {}).constructor, "expose"],
  [exposeClass(Token, {}).constructor, "exposeClass"],
  [external().constructor, "external"],
]);

let nextId = 1;
const sentPrograms = new WeakMap<Program, ValueNode>();
const receivedPrograms = new Map<number, Program>();

/** A worker keeps the programs that it has used last, with the code that it has compiled for them. */
function receiveProgram(id: number, bytes: Uint8Array): Program {
  const program = receivedPrograms.get(id) ?? Program.fromBytes(bytes);
  receivedPrograms.delete(id);
  receivedPrograms.set(id, program);
  if (receivedPrograms.size > MAX_PROGRAMS_IN_WORKER)
    receivedPrograms.delete(receivedPrograms.keys().next().value ?? 0);
  return program;
}

/** The references of one run, or of what all runs start from. They go when it is dropped. */
export class References {
  readonly #kept = new Map<number, Kept>();
  readonly #nodes = new Map<unknown, ValueNode>();
  readonly #standIns = new Map<number, unknown>();
  readonly #crossings: [string, Crossing][];
  #controller: AbortController | undefined;
  isOver = false;

  constructor(
    readonly side: "host" | "worker",
    public parent?: References,
    libraries: readonly Library[] = [],
    readonly errorFields: boolean | readonly string[] | undefined = parent?.errorFields,
  ) {
    const own = libraries.flatMap((library) => Object.entries(library.crossings ?? {}));
    this.#crossings = [...own.reverse(), ...(parent === undefined ? [] : parent.#crossings)];
  }

  /** Aborts when the run is over. */
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.isOver) this.#controller.abort();
    return this.#controller.signal;
  }

  end(): void {
    this.isOver = true;
    this.#controller?.abort();
  }

  keep(value: unknown, details?: Omit<Kept, "value">): number {
    this.#kept.set(nextId, { value, ...details });
    return nextId++;
  }

  find(id: number): Kept | undefined {
    return this.#kept.get(id) ?? this.parent?.find(id);
  }

  /** Makes `standIn` return as the other thread's value of that id. */
  adopt<T>(id: number, standIn: T): T {
    this.#standIns.set(id, standIn);
    if (Object(standIn) === standIn) this.#nodes.set(standIn, ["yours", id]);
    return standIn;
  }

  isStandIn(value: unknown): boolean {
    return this.knownNode(value)?.[0] === "yours";
  }

  pack(value: unknown, label: string): Packet {
    return pack(value, label, "cannot be sent to a pool's worker", (each, holder) => {
      const known = this.knownNode(each);
      if (known !== undefined && !this.#needsOtherReceiver(known, holder)) return known;
      const node = this.#referenceTo(each, holder);
      if (node !== undefined) this.#nodes.set(each, node);
      return node ?? this.#copyOf(each, label);
    });
  }

  unpack<T = any>(packet: Packet, caller: Caller): T {
    return unpack(packet, (node) => {
      const [tag, id] = node;
      if (tag === "yours") return this.find(id)?.value;
      if (tag === "program") return receiveProgram(id, node[2]);
      if (tag === "blob") return node[2] === undefined ? node[1] : new File([node[1]], node[2], node[3]);
      if (tag === "crossed") return this.#uncross(node[1], this.unpack(node[2], caller));
      if (tag === "form") return formOf(this.unpack(node[1], caller));
      if (tag === "message") return messageOf(node[1], this.unpack(node[2], caller));
      return this.knownStandIn(id) ?? this.adopt(id, this.#standInFor(node, caller));
    });
  }

  /** A method that two objects share is a function of each. */
  #needsOtherReceiver([tag, id]: ValueNode, holder: object): boolean {
    const kept = tag === "function" && !Array.isArray(holder) ? this.find(id) : undefined;
    return kept !== undefined && kept.holder !== holder && describeFunction(kept.value).mayUseThis;
  }

  private knownNode(value: unknown): ValueNode | undefined {
    return this.#nodes.get(value) ?? this.parent?.knownNode(value);
  }

  private knownStandIn(id: number): unknown {
    return this.#standIns.get(id) ?? this.parent?.knownStandIn(id);
  }

  #referenceTo(value: any, holder: object): ValueNode | undefined {
    if (typeof value === "function") {
      const { isBlocking, takesContext } = describeFunction(value);
      return ["function", this.keep(value, { holder }), `${value.name}`, isBlocking, takesContext];
    }
    if (typeof value !== "object" || Array.isArray(value)) return undefined;
    if (value instanceof Synchronous) return ["synchronous", this.keep(value.target)];
    if (value instanceof Opaque) return ["token", this.keep((value as any).value)];
    if (isRecord(value) && !(Symbol.asyncIterator in value)) return undefined;
    if (typeof value.then === "function") {
      // The other thread is the one to handle a rejection.
      if (value instanceof Promise) value.catch(() => {});
      return ["promise", this.keep(value), this.keep(() => value)];
    }
    if (value[Symbol.toStringTag] === "AbortSignal") {
      const aborted = () => new Promise<void>((resolve) => this.#onAbort(value, resolve));
      return ["signal", this.keep(value), value.aborted ? undefined : this.keep(aborted)];
    }
    if (Symbol.asyncIterator in value) {
      let iterator: AsyncIterator<unknown> | undefined;
      const step = (method: "next" | "return") => {
        iterator ??= value[Symbol.asyncIterator]() as AsyncIterator<unknown>;
        return iterator[method]?.() ?? { done: true };
      };
      return [
        value instanceof ReadableStream ? "stream" : "iterable",
        this.keep(value),
        this.keep(step, { cleansUp: true }),
      ];
    }
    return this.side === "worker" && isToken(value) ? ["token", this.keep(value)] : undefined;
  }

  #onAbort(signal: AbortSignal, listener: () => void): void {
    if (signal.aborted) listener();
    else signal.addEventListener("abort", () => listener(), { signal: this.signal });
  }

  #copyOf(value: any, label: string): ValueNode | undefined {
    if (typeof value !== "object" || Array.isArray(value) || isRecord(value)) return undefined;
    const marker = REFUSED_MARKERS.get(value.constructor);
    if (marker !== undefined) throw new Unsendable(`comes from ${marker}(), which does not work in a pool`);
    if (value instanceof Program) {
      if (!sentPrograms.has(value)) sentPrograms.set(value, ["program", nextId++, value.toBytes()]);
      return sentPrograms.get(value);
    }
    if (value instanceof Crossed) return ["crossed", value.tag, this.pack(value.data, label)];
    for (const [tag, crossing] of this.#crossings) {
      if (crossing.pack && crossing.accepts?.(value)) return ["crossed", tag, this.pack(crossing.pack(value), label)];
    }
    const kind = value[Symbol.toStringTag];
    if (kind === "Blob") return ["blob", value];
    if (kind === "File")
      return ["blob", value.slice(), value.name, { type: value.type, lastModified: value.lastModified }];
    if (kind === "FormData") return ["form", this.pack([...value], label)];
    if (kind !== "Request" && kind !== "Response") return undefined;
    const fields = MESSAGE_FIELDS.filter((name) => name in value).map((name) => [name, value[name]]);
    return ["message", kind, this.pack(Object.fromEntries(fields), label)];
  }

  #uncross(tag: string, data: unknown): unknown {
    if (this.side === "worker") return new Crossed(tag, data);
    return this.#crossings.find(([each]) => each === tag)?.[1].unpack?.(data);
  }

  #standInFor([tag, id, ...fields]: ValueNode, caller: Caller): unknown {
    const call: Caller["call"] = async (...given) => {
      if (this.isOver) throw new Error("The run that gave this function has ended, and its sandbox is gone");
      return caller.call(...given);
    };
    switch (tag) {
      case "token":
        return this.side === "host" ? new Token() : opaque(this.adopt(id, new Token()));
      case "synchronous":
        return (...args: unknown[]) => caller.callSync(id, args);
      case "promise": {
        const promise = caller.call(fields[0], []);
        promise.catch(() => {});
        return promise;
      }
      case "signal": {
        if (fields[0] === undefined) return AbortSignal.abort();
        const controller = new AbortController();
        const abort = (): void => controller.abort();
        caller.call(fields[0], []).then(abort, abort);
        return controller.signal;
      }
      case "iterable":
      case "stream": {
        const iterable = new RemoteIterator((method) => call(fields[0], [method]));
        return tag === "stream" ? (ReadableStream as any).from(iterable) : iterable;
      }
      default: {
        const [name, isBlocking, takesContext] = fields;
        const plain = (...args: unknown[]) => call(id, args);
        const told = (context: CallContext, ...args: unknown[]) =>
          call(id, args, { id: context.id, name: context.name, frame: context.frame });
        Object.defineProperty(takesContext ? told : plain, "name", { value: name });
        const standIn = takesContext ? withContext(told) : plain;
        return isBlocking ? blocking(standIn) : standIn;
      }
    }
  }
}

class RemoteIterator {
  constructor(private readonly step: (method: "next" | "return") => Promise<unknown>) {}

  next(): Promise<unknown> {
    return this.step("next");
  }

  return(): Promise<unknown> {
    return this.step("return");
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}

/** Whether it is what a sandbox gives for a value that has no copy. */
function isToken(value: object): boolean {
  for (let at = Object.getPrototypeOf(value); at !== null; at = Object.getPrototypeOf(at)) {
    if (at.constructor?.name === "Token") return true;
  }
  return false;
}

const MESSAGE_FIELDS = "url method redirect signal status statusText redirected headers body".split(" ");

function messageOf(kind: string, fields: any): Request | Response {
  const { url, redirected, body } = fields;
  if (kind === "Request") return new Request(url, { ...fields, duplex: "half" });
  if (fields.status === 0) return Response.error();
  return Object.defineProperties(new Response(body, fields), {
    url: { value: url },
    redirected: { value: redirected },
  });
}

function formOf(entries: [string, any][]): FormData {
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  return form;
}
