/** The protocol's `Debugger` domain, for a client that has enabled it. */

import type { DebugFrame, DebugScope, Mirror, Place, Step } from "../index.ts";
import { Breakpoints } from "./breakpoints.ts";
import type { Listing } from "./objects.ts";
import { comparePlaces, invalid, type Methods, type Params, ProtocolError, patternOf } from "./protocol.ts";
import type { Script } from "./scripts.ts";
import type { Session } from "./session.ts";
import type { Pause, Target } from "./target.ts";

const EXCEPTION_STATES = ["none", "caught", "uncaught", "all"];
const INSTRUMENTATIONS = ["beforeScriptExecution", "beforeScriptWithSourceMapExecution"];
/** The objects that last until the run goes on. */
const PAUSE_GROUP = "backtrace";
/** The id of the breakpoint of `continueToLocation`. */
const DESTINATION = "destination";

const listingOf = (scope: () => DebugScope): Listing => ({
  description: "Object",
  members: () => scope().variables.flatMap(({ name, value }) => (value ? [[name, value] as [string, Mirror]] : [])),
});

export class DebuggerDomain {
  exceptions = "none";
  skipsPauses = false;
  private readonly breakpoints = new Breakpoints();
  private readonly instrumentations = new Set<string>();
  private areBreakpointsActive = true;
  private showsAwaiters = false;
  /** Steps and exceptions do not stop in these. */
  private ignoredUrls: RegExp[] = [];
  private readonly ignoredRanges = new WeakMap<Script, Place[]>();

  constructor(
    private readonly session: Session,
    private readonly target: Target,
  ) {}

  readonly methods: Methods = {
    getScriptSource: (params) => ({ scriptSource: this.scriptIn(params).source.text }),
    searchInContent: (params) => this.search(params),
    getPossibleBreakpoints: (params) => {
      const start = params.object("start");
      const [script, from] = [this.scriptIn(start), start.place()];
      const to = params.has("end") ? params.object("end").place() : { line: Infinity, column: 1 };
      const places = script.source.places().filter((at) => comparePlaces(at, from) >= 0 && comparePlaces(at, to) < 0);
      return { locations: places.map((place) => script.locationOf(place)) };
    },

    setBreakpointByUrl: (params) => {
      const pattern = params.has("urlRegex") ? patternOf(params.text("urlRegex"), "params.urlRegex") : undefined;
      const url = pattern === undefined ? params.text("url") : `${pattern}`;
      const place = params.place();
      const breakpointId = `${place.line}:${place.column}:${url}`;
      const matches = (script: Script): boolean =>
        script.url !== "" && [script.url, script.source.filename].some((name) => pattern?.test(name) ?? name === url);
      return { breakpointId, locations: this.addBreakpoint(breakpointId, place, params, matches) };
    },
    setBreakpoint: (params) => {
      const location = params.object("location");
      const { line, column } = location.place();
      const breakpointId = `${line}:${column}:#${location.text("scriptId")}`;
      return { breakpointId, actualLocation: this.addBreakpointAt(breakpointId, params) };
    },
    setInstrumentationBreakpoint: (params) => {
      const breakpointId = params.text("instrumentation");
      if (!INSTRUMENTATIONS.includes(breakpointId)) throw invalid("instrumentation", INSTRUMENTATIONS.join(" or "));
      this.instrumentations.add(breakpointId);
      return { breakpointId };
    },
    removeBreakpoint: (params) => this.removeBreakpoint(params.text("breakpointId")),
    setBreakpointsActive: (params) => {
      this.areBreakpointsActive = params.flag("active");
      this.target.debuggersChanged();
    },
    setSkipAllPauses: (params) => {
      this.skipsPauses = params.flag("skip");
    },
    setPauseOnExceptions: (params) => {
      const state = params.text("state");
      if (!EXCEPTION_STATES.includes(state)) throw invalid("params.state", `one of ${EXCEPTION_STATES.join(", ")}`);
      this.exceptions = state;
      this.target.applyErrorStops();
    },
    setAsyncCallStackDepth: (params) => {
      this.showsAwaiters = params.count("maxDepth") > 0;
    },
    setBlackboxPatterns: (params) => {
      this.ignoredUrls = params.list("patterns").map((pattern) => patternOf(pattern, "each of params.patterns"));
    },
    setBlackboxedRanges: (params) => {
      const places = params.objects("positions").map((position) => position.place());
      this.ignoredRanges.set(this.scriptIn(params), places);
    },

    pause: () => this.target.requestPause(),
    resume: () => this.resume(undefined),
    stepInto: () => this.resume("into"),
    stepOver: () => this.resume("over"),
    stepOut: () => this.resume("out"),
    continueToLocation: (params) => {
      this.currentPause();
      this.addBreakpointAt(DESTINATION, params);
      this.resume(undefined);
    },

    evaluateOnCallFrame: (params) => this.session.runtime.evaluate(params, this.frameIn(params)),
    setVariableValue: (params) => this.setVariable(params),
  };

  private scriptIn(params: Params): Script {
    return this.target.scripts.find(params.text("scriptId"));
  }

  private currentPause(): Pause {
    if (this.target.pause === undefined) throw new ProtocolError("Can only perform operation while paused.");
    return this.target.pause;
  }

  private frameIn(params: Params): number {
    const { number, frames } = this.currentPause();
    const index = frames.findIndex((_, i) => `${number}.${i}` === params.text("callFrameId"));
    if (index < 0) throw new ProtocolError("Could not find call frame with given id");
    return index;
  }

  private resume(step: Step | undefined): void {
    this.currentPause();
    this.session.afterReply(() => this.target.resume(step));
  }

  private search(params: Params): object {
    const query = params.text("query");
    const source = params.flag("isRegex") ? query : query.replace(/[^\w\s]/g, "\\$&");
    const pattern = new RegExp(patternOf(source, "params.query"), params.flag("caseSensitive") ? "" : "i");
    const lines = this.scriptIn(params).lines.map((lineContent, lineNumber) => ({ lineNumber, lineContent }));
    return { result: lines.filter(({ lineContent }) => pattern.test(lineContent)) };
  }

  // Breakpoints.

  private addBreakpoint(id: string, place: Place, params: Params, matches: (script: Script) => boolean): object[] {
    this.breakpoints.add(id, place, params.code("condition", ""), matches);
    return [...this.target.scripts].flatMap((script) => this.land(script).map(({ location }) => location));
  }

  private addBreakpointAt(id: string, params: Params): object {
    const location = params.object("location");
    const script = this.scriptIn(location);
    const [landed] = this.addBreakpoint(id, location.place(), params, (each) => each === script);
    if (landed !== undefined) return landed;
    this.removeBreakpoint(id);
    throw new ProtocolError("Could not resolve breakpoint");
  }

  private land(script: Script): ReturnType<Breakpoints["landIn"]> {
    const landed = this.breakpoints.landIn(script);
    if (landed.length > 0) this.target.applyBreakpoints(script);
    return landed;
  }

  private removeBreakpoint(id: string): void {
    this.instrumentations.delete(id);
    for (const script of this.breakpoints.remove(id, this.target.scripts)) this.target.applyBreakpoints(script);
  }

  activeBreakpoints(script: Script): ReturnType<Breakpoints["in"]> {
    return this.breakpoints.in(script).filter(({ id }) => this.areBreakpointsActive || id === DESTINATION);
  }

  // What the target tells.

  announce(script: Script): void {
    this.session.emit("Debugger.scriptParsed", script.describe());
    for (const resolved of this.land(script)) this.session.emit("Debugger.breakpointResolved", resolved);
  }

  wantsPauseBefore({ sourceMapURL }: Script): boolean {
    const [always, withMap] = INSTRUMENTATIONS.map((name) => this.instrumentations.has(name));
    return always || (withMap && sourceMapURL !== "");
  }

  wants({ stop: { reason, uncaught }, frames: [top], cause }: Pause): boolean {
    if (this.skipsPauses) return false;
    if (cause !== undefined || reason === "breakpoint") return true;
    if (reason === "debugger" && !this.areBreakpointsActive) return false;
    if (reason === "exception" && this.exceptions !== "all" && this.exceptions !== (uncaught ? "uncaught" : "caught"))
      return false;
    return uncaught === true || top === undefined || !this.isIgnored(top);
  }

  private isIgnored(frame: DebugFrame): boolean {
    const script = this.target.scripts.of(frame.source);
    if (script.url !== "" && this.ignoredUrls.some((pattern) => pattern.test(script.url))) return true;
    // The places are where ignoring starts and ends in turn.
    const passed = this.ignoredRanges.get(script)?.filter((place) => comparePlaces(place, frame) <= 0) ?? [];
    return passed.length % 2 === 1;
  }

  paused({ number, stop, frames, cause }: Pause): void {
    const { scripts } = this.target;
    const [top] = frames;
    const here = stop.reason === "breakpoint" ? this.activeBreakpoints(scripts.of(top.source)) : [];
    const hit = here.filter((each) => each.id !== DESTINATION && comparePlaces(each, top) === 0);
    this.removeBreakpoint(DESTINATION);
    const awaiters = this.showsAwaiters ? frames.filter(({ awaits }) => awaits) : [];
    const thrown = stop.thrown && { ...this.session.objects.wrap(stop.thrown, PAUSE_GROUP), uncaught: stop.uncaught };
    this.session.emit("Debugger.paused", {
      callFrames: frames.flatMap((frame, i) => (frame.awaits ? [] : [this.callFrame(frame, `${number}.${i}`)])),
      reason: cause?.reason ?? (stop.reason === "exception" || stop.reason === "step" ? stop.reason : "other"),
      data: cause?.data ?? thrown,
      hitBreakpoints: hit.map(({ id }) => id),
      asyncStackTrace: awaiters.length === 0 ? undefined : { description: "await", ...scripts.traceOf(awaiters) },
    });
  }

  private callFrame(frame: DebugFrame, callFrameId: string): object {
    const script = this.target.scripts.of(frame.source);
    const { objects } = this.session;
    const scopeChain = frame.scopes().map(({ kind, object }, i) => ({
      type: kind,
      name: (kind === "local" && frame.name) || undefined,
      // The variables are read when they are asked for, because the client may have changed them by then.
      object: objects.wrap(object ?? listingOf(() => frame.scopes()[i]), PAUSE_GROUP),
    }));
    return {
      callFrameId,
      functionName: frame.name,
      functionLocation: script.locationOf(frame.start),
      location: script.locationOf(frame),
      url: script.url,
      scopeChain,
      this: objects.wrap(frame.receiver(), PAUSE_GROUP),
      canBeRestarted: false,
    };
  }

  resumed(): void {
    this.session.objects.releaseGroup(PAUSE_GROUP);
    this.session.emit("Debugger.resumed", {});
  }

  private setVariable(params: Params): void {
    const { debug } = this.target;
    const frame = this.frameIn(params);
    const name = params.text("variableName");
    const value = this.session.objects.argument(params.object("newValue"));
    const scopes = this.currentPause().frames[frame].scopes();
    const declares = ({ variables }: DebugScope): boolean => variables.some((each) => each.name === name);
    const number = params.count("scopeNumber");
    if (scopes[number] === undefined || !declares(scopes[number])) throw new ProtocolError(`The scope has no ${name}`);
    if (scopes.findIndex(declares) < number) throw new ProtocolError(`${name} is hidden by an inner variable`);
    const isApfl = this.currentPause().frames[frame].source.language === "apfl";
    const made = debug.evaluate(
      isApfl ? `{ new-${name} -> ${name} = new-${name} }` : `($${name}) => { ${name} = $${name} }`,
      { frame },
    );
    const outcome = "value" in made ? debug.call(made.value, undefined, [value]) : made;
    if ("thrown" in outcome) throw new ProtocolError(outcome.thrown.text().split("\n")[0]);
  }
}
