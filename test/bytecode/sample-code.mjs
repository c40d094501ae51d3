import { Builder } from "../../src/bytecode/builder.ts";
import { Form, UNSET } from "../../src/bytecode/code.ts";
import { Op, sizeAt } from "../../src/bytecode/opcodes.ts";

const source = { filename: "sample.js", text: "first line\nsecond line", language: "javascript", builtin: false };
const signature = { source, form: Form.Function, strict: true, length: 1, start: 0, end: 22, parameterCount: 1 };

export const builderOf = (name) => new Builder({ ...signature, name, restFrom: -1 });

/** A function with a loop, a handler, a nested function, a literal, and a constant of every type. */
export function sampleCode() {
  const builder = builderOf("outer");
  const result = builder.register();
  const [head, handler] = [builder.block(), builder.block()];
  builder.emit(Op.NewEnvironment, 3, 3, 2, 1);
  builder.emit(Op.Closure, result, 3, builder.nest(builderOf("inner").finish()));
  builder.position = 11;
  builder.setHandler({ block: handler, register: result });
  builder.enter(head);
  builder.emit(Op.GetNamed, 4, 4, builder.constant("next"));
  builder.jumpIf(Op.JumpIfTrue, 4, head);
  builder.setHandler(undefined);
  const values = [null, true, -0, 1.5, -7n, UNSET].map((value) => builder.constant(value));
  builder.emitList(Op.NewArray, values, result);
  builder.emitList(Op.NewObject, [builder.constant("a"), result, builder.constant("b"), 4], result);
  builder.emit(Op.Return, result);
  builder.enter(handler);
  builder.emit(Op.Rethrow, result);
  return builder.finish();
}

export function offsetOf({ instructions }, op) {
  let at = 0;
  while (instructions[at] !== op) at += sizeAt(instructions, at);
  return at;
}
