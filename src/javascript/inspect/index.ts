/** Readable text for any value, in the style of Node. It is metered, and runs guest code only if an option asks for that. */

import type { Value } from "../../heap/cell.ts";
import type { Realm } from "../../objects/js/realm/realm.ts";
import type { InspectOptions } from "./options.ts";
import { Printer } from "./printer.ts";

export type { InspectOptions };

export const inspect = (realm: Realm, value: Value, options: InspectOptions = {}): string =>
  realm.runtime.journal.once(() => new Printer(realm, options).value(value));
