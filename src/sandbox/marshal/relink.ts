/** Gives the handles of a restored sandbox their host values again, by their paths in `globals`. */

import type { Cell } from "../../heap/cell.ts";
import { Exposed, ExposedClass, Opaque } from "../types/markers.ts";
import { describeHostValue } from "../types/validation.ts";
import type { Border } from "./border.ts";
import { Handle, type HandleKind } from "./handle.ts";
import { isAsyncIterable, isHostGlobal, isMarker, isObjectLike } from "./host-kind.ts";
import { LiveMember } from "./live-objects.ts";
import { keysOfPath, pathFollower, pathText } from "./path.ts";

type Requirement = [wanted: string, accepts: (value: unknown, handle: Handle) => boolean];

const requirements: Partial<Record<HandleKind, Requirement>> = {
  function: ["a function", (value) => typeof value === "function"],
  token: ["an opaque() value", (value) => value instanceof Opaque],
  object: ["an expose() value", (value) => value instanceof Exposed],
  class: ["an exposeClass() value", (value) => value instanceof ExposedClass],
  iterable: ["an async iterable", (value) => isObjectLike(value) && isAsyncIterable(value)],
  instance: [
    "an instance of its exposed class",
    (value, { ofClass }) => ofClass?.kind === "class" && value instanceof (ofClass.host as typeof Object),
  ],
};

const placeOf = ({ path }: Handle): string => pathText("globals", keysOfPath(path));

/** Classes come before their instances. */
function handlesAmong(cells: readonly Cell[]): Handle[] {
  const handles = cells.filter((cell) => cell instanceof Handle);
  return [...handles.filter(({ kind }) => kind === "class"), ...handles.filter(({ kind }) => kind !== "class")];
}

/** For a fork, whose handles have their host values already. */
export function enterHandles(border: Border, cells: readonly Cell[]): void {
  for (const handle of handlesAmong(cells)) border.enter(handle);
}

export function relink(border: Border, cells: readonly Cell[], globals: object | undefined): void {
  // No true path leads into these, and a forged one must not get at what they do not list.
  const follow = pathFollower(globals, (holder) => !isMarker(holder) && border.liveHandleOf(holder) === undefined);
  for (const handle of handlesAmong(cells)) {
    // Following it also shows that the path is sound.
    const { value, holder } = follow(handle.path);
    if (handle.needsHostValue) {
      const [wanted, accepts] = requirements[handle.kind] as Requirement;
      if (handle.path === undefined || !accepts(value, handle)) {
        const found = value === undefined ? "missing" : describeHostValue(value);
        throw new TypeError(`The snapshot needs ${placeOf(handle)} to be ${wanted}, but it is ${found}`);
      }
      setHostValue(handle, value, holder === globals && isHostGlobal(value, handle.path.key) ? undefined : holder);
    }
    border.enter(handle);
  }
  for (const cell of cells) {
    if (!(cell instanceof LiveMember) || cell.use === "construct" || cell.isGranted) continue;
    throw new TypeError(
      `The snapshot needs ${placeOf(cell.owner)} to list ${cell.name} in ${cell.use}, but it does not`,
    );
  }
}

function setHostValue(handle: Handle, value: unknown, holder: unknown): void {
  handle.owner = holder;
  if (value instanceof Exposed || value instanceof ExposedClass) handle.grant = value;
  handle.host = handle.grant?.target ?? (value instanceof Opaque ? value.value : value);
  if (value instanceof Opaque) handle.owner = value;
}
