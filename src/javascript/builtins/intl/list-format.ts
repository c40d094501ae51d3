import type { Value } from "../../../heap/cell.ts";
import { type GuestString, textOf } from "../../../heap/strings.ts";
import { defineOperations, guest } from "../../../objects/js/library/library.ts";
import type { JsObject } from "../../../objects/js/model/object.ts";
import { CALL_STEPS, LONGEST_INTL_TEXT, requireAtMost } from "./host-calls.ts";
import { defineService, hostResult, hostService, type ServiceData, thisService } from "./service.ts";

const MAX_ITEMS = 10_000;
const STEPS_PER_ITEM = 16;

export const listFormatOperations = defineOperations({
  thisListFormat: (realm, receiver: Value, member: string) => thisService(realm, receiver, "ListFormat", member),
  formatStringList(realm, { recipe }: ServiceData, list: JsObject, member: "format" | "formatToParts") {
    const items = list.elements as GuestString[];
    requireAtMost(realm, items.length, MAX_ITEMS, "items in a list");
    const length = items.reduce((sum, item) => sum + item.length, 0);
    requireAtMost(realm, length, LONGEST_INTL_TEXT, "characters in a list");
    const texts = items.map((item) => textOf(realm.meter, item));
    const host = hostService(realm, "ListFormat", recipe);
    return hostResult(realm, () => host[member](texts), CALL_STEPS + STEPS_PER_ITEM * items.length + length / 4);
  },
});

// https://tc39.es/ecma402/#listformat-objects
defineService({ name: "ListFormat", options: "localeMatcher type style", needsObject: true }, () => ({
  format: guest(1, "listFormatFormat"),
  formatToParts: guest(1, "listFormatToParts"),
}));
