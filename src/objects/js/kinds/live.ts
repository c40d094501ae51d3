import type { Value } from "../../../heap/cell.ts";
import { JsObject } from "../model/object.ts";
import { Executable } from "./executable.ts";

/** Whether it is a live object of the host, or a member of one. The host can hand it in again after a script has dropped it. */
export function isLiveWrapper(value: Value): boolean {
  if (!(value instanceof JsObject)) return false;
  const state = value.payload instanceof Executable ? value.s0 : value.payload;
  return typeof state === "object" && (state as { isLive?: boolean } | null)?.isLive === true;
}

/** Whether it is a token or an async iterable that stands for a value from outside JavaScript. */
export const isTokenWrapper = ({ payload }: JsObject): boolean =>
  (payload as { isTokenLike?: boolean } | null | undefined)?.isTokenLike === true;
