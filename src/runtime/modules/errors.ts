import type { Code, Source } from "../../bytecode/code.ts";
import { makeString } from "../../heap/strings.ts";
import { ErrorData, Thrown, Trace } from "../../objects/js/errors/errors.ts";
import { guestCode } from "../../objects/js/library/library.ts";
import { makeObject } from "../../objects/js/model/create.ts";
import { Attribute } from "../../objects/js/model/property.ts";
import { addOwn } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";

export interface Site {
  readonly source: Source;
  readonly offset: number;
}

/** An error whose trace is one place in a text that has not run, such as an import that cannot be met. */
export function errorAt(realm: Realm, kind: string, message: string, site: Site | undefined): Thrown {
  if (site === undefined) return realm.error(kind, message);
  const { source, offset } = site;
  const data = new ErrorData();
  data.trace = new Trace();
  // A trace is made of code and instruction offsets. Code without positions is at its own start throughout.
  const marker = guestCode("placeMarker") as Code;
  data.trace.codes = [{ ...marker, source, name: "", start: offset, end: offset, positions: [] }];
  data.trace.offsets = [0];
  const error = makeObject(realm, realm.intrinsic(`${kind}.prototype`), data);
  addOwn(realm, error, "message", makeString(realm.meter, message), Attribute.Hidden);
  return new Thrown(error);
}
