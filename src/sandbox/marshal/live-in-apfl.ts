/** How apfl uses the host's live objects and async iterables. It holds their handles, and finds members by key. */

import type { Value } from "../../heap/cell.ts";
import { isString, textOf } from "../../heap/strings.ts";
import type { LiveValues } from "../../objects/js/realm/host.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { engineOf } from "../state/context.ts";
import { Handle, handleOfWrapper } from "./handle.ts";
import { closeAfterError, iteratorOf, nextAsList } from "./host-iterators.ts";
import { functionOf, LiveMember, type Use } from "./live-objects.ts";

function grantedMember({ meter, runtime }: Realm, object: Value, key: Value, uses: Use[]): LiveMember | undefined {
  if (!isString(key)) return undefined;
  runtime.journal.forgo();
  const [owner, name] = [handleOfWrapper(object) as Handle, textOf(meter, key)];
  return uses.map((use) => new LiveMember(owner, use, name, false)).find(({ isGranted }) => isGranted);
}

export const liveValues: LiveValues = {
  isObject: (_realm, value) => handleOfWrapper(value)?.isLive ?? false,
  has: (realm, object, key) => grantedMember(realm, object, key, ["get", "methods"]) !== undefined,
  read(realm, object, key) {
    const member = grantedMember(realm, object, key, ["get", "methods"]);
    if (member?.use === "methods") return functionOf(realm, member, "apfl");
    return member?.call(engineOf(realm), "apfl", undefined, []);
  },
  write(realm, object, key, value) {
    const member = grantedMember(realm, object, key, ["set"]);
    member?.call(engineOf(realm), "apfl", undefined, [value]);
    return member !== undefined;
  },
  open: (realm, value) =>
    value instanceof Handle && value.kind === "iterable" ? iteratorOf(engineOf(realm), value) : undefined,
  next: (realm, iterator) => nextAsList(engineOf(realm), iterator as Handle),
  close: (realm, iterator) => closeAfterError(engineOf(realm), iterator as Handle),
};
