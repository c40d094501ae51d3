/** `Temporal`, which is a library, and the way to it from `Date` and `Intl`. Its code is in src/libraries/temporal. */

import { modules } from "../../generated/libraries/temporal.ts";
import type { Value } from "../../heap/cell.ts";
import { symbols } from "../../heap/symbols.ts";
import { describe } from "../../objects/js/errors/describe.ts";
import { messages } from "../../objects/js/errors/messages/libraries.ts";
import { method } from "../../objects/js/library/library.ts";
import { isObject } from "../../objects/js/model/object.ts";
import { ownContent } from "../../objects/js/model/storage.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import { defineDefaultLibrary } from "../../runtime/libraries/globals.ts";
import { libraryExport, libraryState } from "../../runtime/libraries/modules.ts";
import { defineServices, interfaceOf } from "../../runtime/libraries/services.ts";

const MODULE = "temporal/temporal";

defineDefaultLibrary({ name: "temporal", modules, globals: { Temporal: `${MODULE}#Temporal` } });

/** It loads the library if need be. Snapshots hold the library, so what these functions take and give cannot change. */
export const temporalFunction = (realm: Realm, name: "instantAt" | "durationFields" | "formatWith"): Value =>
  libraryExport(realm, `${MODULE}#${name}`);

/** By its prototype. It runs no guest code. */
export const isTemporal = (realm: Realm, value: Value): boolean =>
  isObject(value) && value.payload === undefined && interfaceOf(realm, value)?.startsWith("Temporal.") === true;

defineServices(() => ({
  registerInterface: method(1, (realm, _receiver, prototype) => {
    const tag = isObject(prototype) ? ownContent(prototype, symbols.toStringTag) : undefined;
    if (!isObject(prototype) || typeof tag !== "string") {
      throw realm.typeError(messages.serviceArgument("registerInterface", "a tagged prototype", describe(prototype)));
    }
    realm.state(libraryState).interfaces.set(tag, prototype);
    return undefined;
  }),
}));
