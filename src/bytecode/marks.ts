/**
 * What code has that is compiled for the debugger, in either language.
 *
 * All its variables are in environments, whose last slot describes the others. Before each statement it calls the
 * operation `atMark`. Two registers after the parameters are the debugger's: the first has the innermost environment,
 * and the second the stamp by which a step knows a frame again, since compiled code keeps no frame's identity.
 */

import { Register, type Signature, type Source } from "./code.ts";

/** Stored in bytecode, as the remainder of `MARK_KINDS * source offset + kind`. */
export const enum Mark {
  Statement,
  /** A `debugger` statement. */
  Debugger,
  /** A function is about to return. */
  Return,
  /** The same for a script or module. */
  End,
}

export const MARK_KINDS = 4;

export const scopeRegister = ({ parameterCount, restFrom }: Signature): number =>
  Register.FirstParameter + parameterCount + (restFrom < 0 ? 0 : 1);

export const stampRegister = (signature: Signature): number => scopeRegister(signature) + 1;

/** A copy that the compilers will add marks to. */
export const withMarksIf = (isDebugged: boolean, source: Source): Source =>
  isDebugged ? { ...source, codeBytes: undefined, marks: [] } : source;
