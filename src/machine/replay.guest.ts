import { type Any, call, inGuest } from "../objects/js/library/guest.ts";
import { machineOperations } from "./operations.ts";

const { replayNative } = inGuest(machineOperations);

/** Never called. replay.ts makes its frame, waiting at the call, which stands for the one that the native made. */
export function finishNative(replay: Any): Any {
  let result: Any;
  try {
    result = call(replay, undefined);
  } catch (error) {
    return replayNative(replay, true, error);
  }
  return replayNative(replay, false, result);
}
