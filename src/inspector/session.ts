/** One client. Each of its messages gets one answer, and nothing that it sends throws into the host or the run. */

import { DebuggerDomain } from "./debugger-domain.ts";
import { RemoteObjects } from "./objects.ts";
import { ProfilerDomain } from "./profiler-domain.ts";
import { ErrorCode, type Methods, Params, ProtocolError } from "./protocol.ts";
import { RuntimeDomain } from "./runtime-domain.ts";
import type { Target } from "./target.ts";

export class Session {
  readonly objects: RemoteObjects;
  readonly runtime: RuntimeDomain;
  /** While the client has it enabled. */
  debuggerDomain: DebuggerDomain | undefined = undefined;
  isClosed = false;
  private readonly profiler: ProfilerDomain;
  private sequel: (() => void) | undefined = undefined;

  constructor(
    private readonly target: Target,
    private readonly send: (text: string) => void,
  ) {
    this.objects = new RemoteObjects(target.scripts);
    this.runtime = new RuntimeDomain(this, target);
    this.profiler = new ProfilerDomain(target);
  }

  emit(method: string, params: object): void {
    this.post({ method, params });
  }

  /** A message that is too long for a string is replaced by an error, or dropped if it is an event. */
  private post(message: { id?: number; [member: string]: unknown }): void {
    try {
      this.send(JSON.stringify(message));
    } catch (error) {
      if (message.id !== undefined) this.fail(message.id, error);
    }
  }

  private fail(id: number | undefined, error: unknown): void {
    const code = error instanceof ProtocolError ? error.code : ErrorCode.Server;
    this.send(JSON.stringify({ id, error: { code, message: `${(error as Error)?.message ?? error}` } }));
  }

  /** Clients expect the answer to a request before the events that follow from it. */
  afterReply(sequel: () => void): void {
    this.sequel = sequel;
  }

  receive(text: string): void {
    let id: number | undefined;
    try {
      const { id: given, method, params } = parse(text);
      if (!Number.isInteger(given)) throw new ProtocolError("A message needs an integer id", ErrorCode.InvalidRequest);
      id = given as number;
      if (typeof method !== "string") throw new ProtocolError("A message needs a method", ErrorCode.InvalidRequest);
      const result = this.find(method)(new Params(params ?? {})) ?? {};
      if (!(result instanceof Promise)) this.post({ id, result });
      else
        result.then(
          (late) => this.post({ id, result: late }),
          (error) => this.fail(id, error),
        );
    } catch (error) {
      this.fail(id, error);
    }
    const { sequel } = this;
    this.sequel = undefined;
    if (!this.target.isDisposed) sequel?.();
  }

  private find(method: string): Methods[string] {
    if (method === "Debugger.enable") return () => this.enableDebugger();
    if (method === "Debugger.disable") return () => this.disableDebugger();
    const [, domain, name = ""] = /^(\w+)\.(\w+)$/.exec(method) ?? [];
    let methods: Methods = {};
    if (domain === "Runtime") methods = this.runtime.methods;
    else if (domain === "Profiler") methods = this.profiler.methods;
    else if (domain === "Debugger") methods = (this.debuggerDomain ?? new DebuggerDomain(this, this.target)).methods;
    if (!Object.hasOwn(methods, name)) {
      throw new ProtocolError(
        `'${method.slice(0, 200)}' wasn't found: Cordon does not support it`,
        ErrorCode.MethodNotFound,
      );
    }
    if (domain === "Debugger" && this.debuggerDomain === undefined)
      throw new ProtocolError("Debugger agent is not enabled");
    return methods[name];
  }

  private enableDebugger(): object {
    const { target } = this;
    if (this.debuggerDomain === undefined) {
      const domain = new DebuggerDomain(this, target);
      this.debuggerDomain = domain;
      target.debuggersChanged();
      for (const script of target.scripts) domain.announce(script);
      this.afterReply(() => target.pause && domain.paused(target.pause));
    }
    return { debuggerId: "cordon" };
  }

  private disableDebugger(): void {
    if (this.debuggerDomain === undefined) return;
    this.debuggerDomain = undefined;
    this.target.debuggersChanged();
  }

  close(): void {
    this.isClosed = true;
    this.disableDebugger();
    this.profiler.cancel();
  }
}

function parse(text: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(text));
  } catch {
    throw new ProtocolError("A message must be JSON", ErrorCode.Parse);
  }
}
