import { Builder } from "../../bytecode/builder.ts";
import { type Code, Form, type Source } from "../../bytecode/code.ts";
import { type Budget, onAnyStack, unlimited } from "../../bytecode/source.ts";
import { parse } from "../syntax/parser.ts";
import type { Body, Constant, DictLiteral } from "../syntax/tree.ts";
import { Emitter } from "./emitter.ts";
import { evaluate } from "./expressions.ts";
import { body } from "./functions.ts";
import { expose, Resolver, type Surroundings } from "./resolver.ts";
import { describedScope, Scope, State, Variable } from "./scope.ts";

export interface Compiled {
  readonly code: Code;
  /** The built-ins that the code keeps for good. It is wrong for a sandbox that binds one of these names. */
  readonly kept: string[];
}

function start(source: Source, surroundings: Surroundings): [Emitter, Body] {
  const program = parse(source, surroundings.budget);
  const signature = { source, name: "", form: Form.Method, strict: true, length: 0, parameterCount: 0, restFrom: -1 };
  const code = new Builder({ ...signature, start: 0, end: source.text.length });
  const resolver = new Resolver(program, { ...surroundings, hasMarks: code.hasMarks });
  return [new Emitter(code, resolver, surroundings.outer), program];
}

/** Compiles an input of a sandbox, which shares the top scope. Throws a SourceError. */
export function compileInput(source: Source, budget: Budget, isBound = (_name: string): boolean => false): Compiled {
  return onAnyStack(source, () => {
    const [emitter, program] = start(source, { budget, isInput: true, isBound });
    // Without a tail call the input stays in the trace.
    const result = emitter.code.register();
    body(emitter, program, [], result);
    emitter.deliver(result, "tail");
    return { code: emitter.code.finish(), kept: [...emitter.resolver.kept] };
  });
}

/** Compiles a module, or a source given to `load`, to a block with a top scope of its own. Throws a SourceError. */
export function compileBlock(source: Source, budget: Budget, isBound: (name: string) => boolean, outer?: Scope): Code {
  return onAnyStack(source, () => {
    const [emitter, program] = start(source, { budget, isInput: false, isBound, outer });
    body(emitter, program, [], "tail");
    return emitter.code.finish();
  });
}

/** Compiles a block for the debugger to run inside environments with these descriptions, from the outside in. */
export function compileInScopes(source: Source, texts: readonly string[], budget: Budget): Code {
  const descriptions = texts.map(describedScope);
  let outer = descriptions[0]?.[0] === "module" ? undefined : new Scope(undefined, source, true);
  for (const [, ...names] of descriptions) {
    const scope: Scope = new Scope(outer, source, false);
    for (const name of names)
      scope.variables.set(name, Object.assign(new Variable(scope, name), { state: State.Maybe }));
    expose(scope);
    outer = scope;
  }
  return compileBlock(source, budget, () => true, outer);
}

/**
 * Compiles globals.apfl, which is one dict of functions. They become the nested functions of the result, named by
 * their keys. None captures a variable, so a sandbox can make each one alone.
 */
export function compileGlobals(text: string): Code {
  const source: Source = { filename: "globals.apfl", text, language: "apfl", builtin: true };
  const [emitter, program] = start(source, { budget: unlimited, isInput: false, isBound: () => false });
  const { items } = program.statements[0] as DictLiteral;
  for (let i = 0; i < items.length; i += 2)
    evaluate(emitter, items[i + 1], "discard", `${(items[i] as Constant).value}`);
  return emitter.code.finish();
}
