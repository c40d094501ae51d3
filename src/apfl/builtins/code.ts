import type { Code } from "../../bytecode/code.ts";
import { listing } from "../../bytecode/listing.ts";
import { withMarksIf } from "../../bytecode/marks.ts";
import { makeSource, placeOf, SourceError } from "../../bytecode/source.ts";
import { copyOf } from "../../heap/host-strings.ts";
import { makeString } from "../../heap/strings.ts";
import { apflError } from "../../objects/apfl/errors.ts";
import { append } from "../../objects/apfl/list-edits.ts";
import { briefly } from "../../objects/apfl/repr.ts";
import { messages } from "../../objects/js/errors/messages/core.ts";
import { executableOf } from "../../objects/js/kinds/executable.ts";
import { makeFunction } from "../../objects/js/kinds/function.ts";
import type { JsObject } from "../../objects/js/model/object.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { compileBlock } from "../compiler/index.ts";
import { asFunction, asText } from "./checks.ts";
import { modulesOf } from "./modules/cache.ts";
import type { FixedBuiltins } from "./natives.ts";

/** The filename of a source that `load` was given no name for. */
export const UNNAMED_SOURCE = "<load>";
/** Making a listing, for each word of bytecode. */
const LISTING_STEPS = 8;
const LISTING_BYTES = 32;

/** Compiles a source that has a top scope of its own. */
export function loadBlock(realm: Realm, filename: string, text: string): JsObject {
  const { meter, runtime } = realm;
  const { host } = runtime;
  const isDebugged = host.debugger !== undefined;
  const isBound = (name: string): boolean => host.hasApflGlobal(name);
  // A module's text also gets here by way of guest code.
  const request = { text, settings: ["apfl", filename, isDebugged], isMadeByScript: true, isBound };
  try {
    const { code } = host.compileCache.compile(request, meter, (own, budget, isShadowed) => {
      const source = makeSource(own, copyOf(filename), "apfl");
      return { code: compileBlock(withMarksIf(isDebugged, source), budget, isShadowed) };
    });
    return makeFunction(realm, code);
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    const { line, column } = placeOf(error.source, error.offset);
    throw apflError(meter, "syntax-error", `${filename}:${line}:${column}: ${error.message}`);
  }
}

const wordsIn = (code: Code): number =>
  code.functions.reduce((words, nested) => words + wordsIn(nested), code.instructions.length);

export const codeBuiltins = {
  load(realm, source, name = UNNAMED_SOURCE) {
    const text = asText(realm, "load", source);
    if (!realm.runtime.host.allowsEval) throw apflError(realm.meter, "syntax-error", messages.evalForbidden());
    return loadBlock(realm, asText(realm, "load", name), text);
  },
  "add-searcher"(realm, searcher) {
    const modules = modulesOf(realm);
    modules.searchers = append(realm.meter, modules.searchers, asFunction(realm, "add-searcher", searcher));
    return null;
  },
  disassemble(realm, callee) {
    const { meter } = realm;
    const { code } = executableOf(asFunction(realm, "disassemble", callee));
    if (code === undefined) return makeString(meter, `${briefly(meter, callee)} is native, and has no bytecode`);
    const words = wordsIn(code);
    meter.charge(LISTING_STEPS * words);
    meter.reserve(LISTING_BYTES * words);
    return makeString(meter, listing(code));
  },
  gc: ({ runtime }) => runtime.collect(),
} satisfies FixedBuiltins;
