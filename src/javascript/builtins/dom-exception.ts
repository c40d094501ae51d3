import { makeString } from "../../heap/strings.ts";
import { Thrown } from "../../objects/js/errors/errors.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { libraryExport } from "../../runtime/libraries/modules.ts";

/** For a native to throw. The class is a library's, so this re-enters the machine. */
export function domException(realm: Realm, name: string, message: string): Thrown {
  const maker = libraryExport(realm, "events/dom-exception#DOMException");
  return new Thrown(realm.runtime.construct(maker, [makeString(realm.meter, message), name]));
}
