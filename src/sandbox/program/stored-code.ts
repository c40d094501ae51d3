import type { Code } from "../../bytecode/code.ts";
import { Op, sizeAt } from "../../bytecode/opcodes.ts";
import { unknownName } from "../../bytecode/stored/format-error.ts";
import { verify } from "../../bytecode/verifier.ts";
import { symbols } from "../../heap/symbols.ts";
import { isIntrinsic } from "../../objects/js/library/intrinsics.ts";
import { operations } from "../../objects/js/library/library.ts";

/** Verifies a function from outside. Code from a later release that needs a newer built-in is refused before it starts. */
export function checkStoredCode(code: Code): void {
  verify(code);
  const { instructions, constants } = code;
  for (let at = 0; at < instructions.length; at += sizeAt(instructions, at)) {
    const op = instructions[at];
    if (op !== Op.GetIntrinsic && op !== Op.CallIntrinsic) continue;
    const name = constants[~instructions[at + 2]] as string;
    const isSpecial = op === Op.CallIntrinsic ? operations.get(name) !== undefined : isWellKnownSymbol(name);
    if (!isSpecial && !isIntrinsic(name)) throw unknownName("built-in", name);
  }
}

const isWellKnownSymbol = (name: string): boolean => name.startsWith("@@") && Object.hasOwn(symbols, name.slice(2));
