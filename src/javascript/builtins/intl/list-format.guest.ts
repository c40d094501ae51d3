import { type Any, append, inGuest } from "../../../objects/js/library/guest.ts";
import { abstractOperations } from "../../../objects/js/operations/abstract-operations.ts";
import { listFormatOperations } from "./list-format.ts";

const { typeError, describe } = inGuest(abstractOperations);
const { thisListFormat, formatStringList } = inGuest(listFormatOperations);

export function formatIterable(receiver: Any, items: Any, member: string): Any {
  const data = thisListFormat(receiver, member);
  const list: string[] = [];
  if (items !== undefined) {
    for (const item of items) {
      if (typeof item !== "string") throw typeError("notAListItem", describe(item));
      append(list, item);
    }
  }
  return formatStringList(data, list, member);
}

export function listFormatFormat(this: Any, items: Any): Any {
  return formatIterable(this, items, "format");
}

export function listFormatToParts(this: Any, items: Any): Any {
  return formatIterable(this, items, "formatToParts");
}
