import { type Any, intrinsic, symbol } from "../../../objects/js/library/guest.ts";
import { setIgnoringPrototype } from "../../../objects/js/operations/abstract-operations.guest.ts";

// https://tc39.es/ecma262/#sec-set-iterator.prototype.constructor
export function setIteratorConstructor(this: Any, value: Any): void {
  setIgnoringPrototype(this, intrinsic("Iterator.prototype"), "constructor", value);
}

// https://tc39.es/ecma262/#sec-set-iterator.prototype-%symbol.tostringtag%
export function setIteratorTag(this: Any, value: Any): void {
  setIgnoringPrototype(this, intrinsic("Iterator.prototype"), symbol("toStringTag"), value);
}
