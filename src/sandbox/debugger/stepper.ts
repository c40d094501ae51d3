/**
 * A step under way. It begins by stamping the frame that it starts from with an odd number, and the frames that wait for
 * that one with the even number below. Each mark passes its frame's stamp, so a step over a long call looks at no stack.
 */

import { Form, isCoroutine } from "../../bytecode/code.ts";
import { Mark, stampRegister } from "../../bytecode/marks.ts";
import type { Cell, Slot, Tracer } from "../../heap/cell.ts";
import { field, registerCell } from "../../heap/fields.ts";
import { AsyncGeneratorData } from "../../javascript/builtins/coroutines/async-generator.ts";
import { Frame, FrameState } from "../../machine/frame.ts";
import { outcomeOf } from "../../machine/traces.ts";
import { isObject } from "../../objects/js/model/object.ts";
import type { Step } from "../types/options.ts";
import type { Activation } from "./activations.ts";

const stampOf = ({ registers, feedback }: Frame): Slot => registers[stampRegister(feedback.code)];

/** Of a suspended frame, which otherwise is at an `await`. */
function isAtYield(frame: Frame): boolean {
  const generator = outcomeOf(frame);
  if (isObject(generator) && generator.payload instanceof AsyncGeneratorData) return generator.payload.isAtYield;
  return frame.feedback.code.form === Form.Generator;
}

export class Stepper implements Cell {
  mark = 0;
  kind: Step | "" = "";
  /** That of the callers. */
  stamp = 0;
  /** The coroutines among the stamped frames, innermost first. */
  coroutines: Frame[] = [];

  begin(kind: Step, activations: readonly Activation[]): void {
    const frames = activations.filter(({ hasVariables }) => hasVariables).map(({ frame }) => frame as Frame);
    this.kind = frames.length === 0 ? "into" : kind;
    this.stamp += 2;
    this.coroutines = frames.filter(({ feedback }) => isCoroutine(feedback.code.form));
    frames.forEach(({ registers, feedback }, i) => {
      registers[stampRegister(feedback.code)] = i === 0 ? this.stamp + 1 : this.stamp;
    });
  }

  end(): void {
    this.kind = "";
    this.coroutines = [];
  }

  concerns(stamp: Slot): boolean {
    return this.kind !== "" && (stamp === this.stamp || stamp === this.stamp + 1);
  }

  /** At a statement of a frame with this stamp. */
  endsAt(stamp: Slot): boolean {
    const { kind } = this;
    if (kind === "" || kind === "out") return kind === "out" && stamp === this.stamp;
    const own = this.coroutines.at(0);
    // The step goes on where its frame does. Only a step into a `yield` follows the value.
    const isWaiting = own?.state === FrameState.Suspended && stampOf(own) === this.stamp + 1;
    if (isWaiting && (kind === "over" || !isAtYield(own))) return false;
    return kind === "into" || this.concerns(stamp);
  }

  endsAtReturn(frame: Frame, mark: Mark): boolean {
    if (this.kind === "out" && mark === Mark.Return) return stampOf(frame) === this.stamp;
    // What the built-in calls next, such as the same callback again, is as near as a next statement gets.
    if (this.concerns(stampOf(frame)) && frame.caller?.feedback.code.source.builtin) this.kind = "into";
    return false;
  }

  /** If none of its frames is left to stop in, any statement will do. */
  afterStack(): void {
    if (this.coroutines.every(({ state }) => state !== FrameState.Suspended)) this.kind = "into";
  }

  bytes(): number {
    return 0;
  }

  traceChildren(tracer: Tracer): void {
    tracer.values(this.coroutines);
  }
}
registerCell(
  "DebugStep",
  Stepper,
  () => new Stepper(),
  () => ({ kind: field.text, stamp: field.number, coroutines: field.list(field.cell(Frame)) }),
);
