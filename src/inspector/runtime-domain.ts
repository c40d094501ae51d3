/** The protocol's `Runtime` domain: evaluation, objects and the console. */

import { randomUUID } from "node:crypto";
import type { Completion, DebugFrame, Mirror } from "../index.ts";
import { isMirror, type Listing, type RemoteObject } from "./objects.ts";
import { CONTEXT_ID, type Methods, type Params, ProtocolError } from "./protocol.ts";
import { readWithoutEffects } from "./reading.ts";
import { EVALUATION } from "./scripts.ts";
import type { Session } from "./session.ts";
import type { Target } from "./target.ts";

const CONSOLE_GROUP = "console";
/** Nothing else would end an endless loop that someone has typed. */
const USUAL_TIMEOUT = 10_000;
const PROMISE_POLL_MILLISECONDS = 10;

const CONSOLE_TYPES: Record<string, string | undefined> = {
  ...Object.fromEntries("debug info error dir dirxml table trace assert count timeEnd".split(" ").map((m) => [m, m])),
  warn: "warning",
  group: "startGroup",
  groupCollapsed: "startGroupCollapsed",
  groupEnd: "endGroup",
};

/**
 * With these VS Code asks a Node process for its id, to signal its children and to kill it, and sets its environment. A
 * sandbox is no process, and a script could give any id. An answer of `undefined` makes VS Code go on without.
 */
const PROCESS_PROBE = /^typeof .*process\.pid ?=== ?undefined ?\? ?'process not defined'/;

/** Makes an object of names and values in turn. */
const GATHER =
  "(...v) => { const o = { __proto__: null }; for (let i = 0; i < v.length; i += 2) o[v[i]] = v[i + 1]; return o }";

/** The client gets a rejection, so it must not fail the run as unhandled. */
const HANDLE = "async (promise) => { try { await promise } catch {} }";

const errorNamed = (className: string, message: string): RemoteObject => ({
  type: "object",
  subtype: "error",
  className,
  description: `${className}: ${message}`,
});

const SIDE_EFFECT = errorNamed("EvalError", "Possible side-effect in debug-evaluate");

const slotOf = (mirror: Mirror, slot: string): Mirror | undefined =>
  mirror.properties().find(({ kind, name }) => kind === "internal" && name === slot)?.value;

export class RuntimeDomain {
  private isEnabled = false;
  private exceptionCount = 0;
  private readonly uniqueId = randomUUID();

  constructor(
    private readonly session: Session,
    private readonly target: Target,
  ) {}

  readonly methods: Methods = {
    enable: () => this.enable(),
    disable: () => {
      this.isEnabled = false;
    },
    runIfWaitingForDebugger: () => this.session.afterReply(() => this.target.onReady()),
    getIsolateId: () => ({ id: this.uniqueId }),
    getHeapUsage: () => {
      const { memory } = this.target.box.usage;
      return { usedSize: memory, totalSize: memory, embedderHeapUsedSize: 0, backingStorageSize: 0 };
    },
    globalLexicalScopeNames: () => ({
      names: this.target.debug.scopes().flatMap(({ variables }) => variables.map(({ name }) => name)),
    }),
    discardConsoleEntries: () => {
      this.target.history.length = 0;
      this.session.objects.releaseGroup(CONSOLE_GROUP);
    },

    evaluate: (params) => this.withRun(params, () => this.evaluate(params, undefined)),
    callFunctionOn: (params) => this.withRun(params, () => this.callFunction(params)),
    awaitPromise: (params) => {
      const { held, group } = this.session.objects.find(params.text("promiseObjectId"));
      if (!isMirror(held) || held.kind !== "promise") throw new ProtocolError("Could not find promise with given id");
      return this.settled(held, params, group);
    },
    getProperties: (params) => this.session.objects.properties(params),
    releaseObject: (params) => this.session.objects.release(params.text("objectId")),
    releaseObjectGroup: (params) => this.session.objects.releaseGroup(params.text("objectGroup")),
  };

  private enable(): void {
    if (this.isEnabled) return;
    this.isEnabled = true;
    const { uniqueId } = this;
    const context = { id: CONTEXT_ID, origin: "", name: "Sandbox", uniqueId, auxData: { isDefault: true } };
    this.session.emit("Runtime.executionContextCreated", { context });
    for (const { method, text, timestamp } of this.target.history) {
      this.emitLogged(method, [{ type: "string", value: text }], timestamp, undefined);
    }
  }

  logged(method: string, args: Mirror[], frames: DebugFrame[], timestamp: number): void {
    if (!this.isEnabled) return;
    const { objects } = this.session;
    const remotes = args.map((arg) => objects.wrap(arg, CONSOLE_GROUP, true));
    objects.trim(CONSOLE_GROUP);
    this.emitLogged(method, remotes, timestamp, this.target.scripts.traceOf(frames));
  }

  private emitLogged(method: string, args: RemoteObject[], timestamp: number, stackTrace: object | undefined): void {
    const type = CONSOLE_TYPES[method] ?? "log";
    this.session.emit("Runtime.consoleAPICalled", {
      type,
      args,
      executionContextId: CONTEXT_ID,
      timestamp,
      stackTrace,
    });
  }

  /** The sandbox has done its work. `report` tells of the error that ended it. */
  finished(report: string | undefined): void {
    if (!this.isEnabled) return;
    if (report !== undefined) this.showError(report);
    const ids = { executionContextId: CONTEXT_ID, executionContextUniqueId: this.uniqueId };
    this.session.emit("Runtime.executionContextDestroyed", ids);
  }

  private showError(description: string): void {
    const exceptionDetails = this.detailsOf({ ...errorNamed("Error", ""), description });
    this.session.emit("Runtime.exceptionThrown", { timestamp: Date.now(), exceptionDetails });
  }

  evaluate(params: Params, frame: number | undefined): object {
    const { debug } = this.target;
    const text = params.code("expression");
    if (PROCESS_PROBE.test(text)) return { result: { type: "undefined" } };
    const group = params.text("objectGroup", "");
    if (params.flag("throwOnSideEffect"))
      return this.answer(params, group, () => readWithoutEffects(debug, text, frame));
    const awaits = (): boolean => params.flag("awaitPromise") || (params.flag("replMode") && this.awaitsAtTop(text));
    return this.answer(params, group, () => debug.evaluate(text, { frame, limits: limitsIn(params) }), awaits);
  }

  /** Jobs and timers that an evaluation sets off wait for a run. Unless the host has one under way, this makes one. */
  private withRun(params: Params, evaluate: () => object): object {
    const { box, pause } = this.target;
    const isWanted = (params.flag("replMode") || params.flag("awaitPromise")) && !params.flag("throwOnSideEffect");
    if (!isWanted || pause !== undefined) return evaluate();
    try {
      box.runSync("", { filename: EVALUATION });
    } catch {
      return evaluate();
    }
    const answer = evaluate();
    box.run("", { filename: EVALUATION, until: "value" }).catch((error) => this.showError(`${error}`));
    return answer;
  }

  /** For a text that has compiled. Only an `await` outside all functions is an error in a static block. */
  private awaitsAtTop(text: string): boolean {
    if (!/\bawait\b/.test(text)) return false;
    return "thrown" in this.target.debug.evaluate(`() => class { static { ${text}\n} }`);
  }

  private callFunction(params: Params): object {
    const { objects } = this.session;
    const { debug } = this.target;
    const text = params.text("functionDeclaration");
    const self = params.has("objectId") ? objects.find(params.text("objectId")) : undefined;
    const args = params.objects("arguments").map((given) => objects.argument(given));
    const run = (): Completion | undefined => {
      if (params.flag("throwOnSideEffect")) return undefined;
      const options = { limits: limitsIn(params) };
      const made = debug.evaluate(`(${text}\n)`, options);
      if ("thrown" in made) return made;
      if (made.value.type !== "function") throw new ProtocolError("Given expression does not evaluate to a function");
      return debug.call(made.value, self && this.asValue(self.held), args, options);
    };
    return this.answer(params, params.text("objectGroup", self?.group ?? ""), run, () => params.flag("awaitPromise"));
  }

  /** A scope or a list of entries becomes an object with the same members. */
  private asValue(held: Mirror | Listing): Mirror {
    if (isMirror(held)) return held;
    return this.apply(
      GATHER,
      held.members().flatMap((member) => (isMirror(member[1]) ? member : [])),
    );
  }

  /** Calls one of the functions above. */
  private apply(text: string, args: unknown[]): Mirror {
    const { debug } = this.target;
    const completion = debug.call((debug.evaluate(text) as { value: Mirror }).value, undefined, args);
    return "value" in completion ? completion.value : completion.thrown;
  }

  /** `run` gives undefined for what might have had an effect. */
  private answer(params: Params, group: string, run: () => Completion | undefined, awaits?: () => boolean): object {
    let completion: Completion | undefined;
    try {
      completion = run();
    } catch (error) {
      // The class is not at hand, because this entry has only types from the engine.
      if ((error as Error).name !== "LimitError") throw error;
      return this.failure(errorNamed("LimitError", (error as Error).message));
    }
    if (completion === undefined) return this.failure(SIDE_EFFECT);
    const value = "value" in completion ? completion.value : undefined;
    return value?.kind === "promise" && awaits?.()
      ? this.settled(value, params, group)
      : this.result(completion, params, group);
  }

  private async settled(promise: Mirror, params: Params, group: string): Promise<object> {
    this.apply(HANDLE, [promise]);
    for (;;) {
      const state = slotOf(promise, "[[PromiseState]]")?.value;
      const value = slotOf(promise, "[[PromiseResult]]") as Mirror;
      if (state !== "pending") return this.result(state === "rejected" ? { thrown: value } : { value }, params, group);
      // No job runs during a pause.
      if (this.target.pause !== undefined || this.session.isClosed)
        return this.result({ value: promise }, params, group);
      await new Promise((resolve) => setTimeout(resolve, PROMISE_POLL_MILLISECONDS));
    }
  }

  private result(completion: Completion, params: Params, group: string): object {
    const { objects } = this.session;
    const hasPreview = params.flag("generatePreview");
    if ("thrown" in completion) return this.failure(objects.wrap(completion.thrown, group, hasPreview));
    const { value } = completion;
    if (!params.flag("returnByValue") || value.type !== "object")
      return { result: objects.wrap(value, group, hasPreview) };
    const copy = value.copy();
    try {
      return { result: { type: "object", value: JSON.parse(JSON.stringify(copy) ?? "{}") } };
    } catch {
      throw new ProtocolError("Object couldn't be returned by value");
    }
  }

  private failure(exception: RemoteObject): object {
    return { result: exception, exceptionDetails: this.detailsOf(exception) };
  }

  private detailsOf(exception: RemoteObject): object {
    return { exceptionId: ++this.exceptionCount, text: "Uncaught", lineNumber: 0, columnNumber: 0, exception };
  }
}

const limitsIn = (params: Params): { time: number } => ({ time: params.count("timeout", 0) || USUAL_TIMEOUT });
