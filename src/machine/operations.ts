/** What guest-language built-ins can ask of the machine. */

import type { Value } from "../heap/cell.ts";
import { defineOperations, leaf, withShortcut } from "../objects/js/library/library.ts";
import { resume } from "./calls.ts";
import type { Frame } from "./frame.ts";
import type { Machine } from "./machine.ts";
import type { Replay } from "./replay.ts";
import { usualInstanceOf } from "./semantics/instance-of.ts";
import { operate } from "./semantics/operators.ts";
import { accessKeyed } from "./semantics/properties.ts";

export const machineOperations = defineOperations({
  operate,
  accessKeyed,
  usualInstanceOf,
  replayNative: (realm, replay: Replay, failed: boolean, outcome: Value) => replay.run(realm, failed, outcome),
  resume: (realm, frame: Frame, mode: number, value: Value) => resume(realm.runtime as Machine, frame, mode, value),
  frameState: withShortcut(
    (_site, frame) => ({ test: "", value: `${frame}.state`, type: "number" }),
    leaf((_realm, frame: Frame) => frame.state),
  ),
});
