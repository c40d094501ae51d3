import { NO_LIMITS } from "../heap/run-budget.ts";
import { installLibraries } from "../runtime/libraries/globals.ts";
import { usesCommonJs } from "../runtime/libraries/modules.ts";
import { installCommonJsGlobals } from "../runtime/modules/index.ts";
import { setUpDebugger } from "./debugger/index.ts";
import { Engine, type Settings } from "./engine.ts";
import { writeNames } from "./globals.ts";
import "./libraries.ts";
import { installTest262 } from "./test262.ts";

/** A new sandbox's engine, with its globals. The settings must have been checked. */
export function createEngine(settings: Settings): Engine {
  const engine = new Engine(settings);
  const { globals, libraries = [], test262 } = settings;
  if (settings.debug) setUpDebugger(engine);
  installLibraries(engine.realm, libraries);
  if (usesCommonJs(engine.realm)) installCommonJsGlobals(engine.realm);
  if (test262) installTest262(engine.realm);
  // These belong to no run, so only memory limits them.
  if (globals !== undefined) writeNames(engine, globals, globals, NO_LIMITS);
  engine.meter.steps = 0;
  return engine;
}
