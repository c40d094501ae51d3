/** Calls from a script to the host. */

import type { Value } from "../../heap/cell.ts";
import { defineClosure } from "../../objects/js/library/library.ts";
import type { Engine } from "../engine.ts";
import { engineOf } from "../state/context.ts";
import { PendingCall, RunMode } from "../state/run.ts";
import type { Language } from "../types/options.ts";
import { copyingFor } from "./crossing.ts";
import { raise } from "./guest-errors.ts";
import { isHostPromise } from "./host-kind.ts";
import { type Link, LinkKind } from "./link.ts";
import { globalName } from "./path.ts";

const STEPS_PER_CALL = 8;

const nameOf = (link: Link): string => (link.path === undefined ? link.name : globalName(link.path));

function callHost(engine: Engine, link: Link, args: Value[], language: Language): Value {
  engine.meter.charge(STEPS_PER_CALL);
  engine.scheduler.countHostCall();
  if (link.kind >= LinkKind.External) return callExternal(engine, link, args, language);
  const mustBlock = link.kind === LinkKind.BlockingFunction;
  if (mustBlock) engine.scheduler.requireBlocking(nameOf(link), language);
  const result = invokeHost(engine, link, args, language);
  if (!isHostPromise(result)) return engine.resultToGuest(result, language, link.name);
  const pending = new PendingCall(language, link.name);
  engine.scheduler.expect(result, pending);
  return engine.scheduler.suspend(pending, mustBlock);
}

function invokeHost(engine: Engine, link: Link, args: Value[], language: Language): unknown {
  const { border } = engine;
  const outer = border.offered;
  const offered: Link[] = [];
  border.offered = offered;
  try {
    const copies = border.argumentsToHost(args, language);
    return engine.scheduler.callOut(link.host as () => unknown, link.owner, copies, language);
  } finally {
    border.offered = outer;
    for (let i = 0; i < offered.length; i++) {
      border.lend(offered[i]);
      engine.run.hasLentCallback ||= typeof offered[i].host === "function";
    }
  }
}

function callExternal(engine: Engine, link: Link, args: Value[], language: Language): Value {
  const { realm, run, state } = engine;
  const name = nameOf(link);
  if (run.mode !== RunMode.Stepped) {
    const problem = `${name} is external, so the host must answer it: use start and advance instead of run or call`;
    throw raise(realm, new Error(problem), language);
  }
  const mustBlock = link.kind === LinkKind.BlockingExternal;
  if (mustBlock || language === "apfl") engine.scheduler.requireBlocking(name, language);
  const pending = new PendingCall(language, name);
  // A copy of its own, as the script may change the arguments before the host looks.
  pending.args = copyingFor(realm, language, () => engine.border.argumentsAcross(args, language, language));
  pending.id = state.nextCallId++;
  return engine.scheduler.suspend(pending, mustBlock);
}

export const javaScriptCallsHost = defineClosure("javaScriptCallsHost", (realm, _receiver, args, callee) =>
  callHost(engineOf(realm), callee.s0 as Link, args, "javascript"),
);

export const apflCallsHost = defineClosure("apflCallsHost", (realm, _receiver, args, callee) =>
  callHost(engineOf(realm), callee.s0 as Link, args, "apfl"),
);
