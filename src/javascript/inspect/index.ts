/** Readable text for any value, in the style of Node. It is metered, and runs guest code only if an option asks for that. */

import type { Value } from "../../heap/cell.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { InspectOptions } from "./options.ts";
import { type KnownText, Printer } from "./printer.ts";

export type { InspectOptions };

export const inspect = (realm: Realm, value: Value, options: InspectOptions = {}, knownText?: KnownText): string =>
  realm.runtime.journal.once(() => new Printer(realm, options, knownText).value(value));
