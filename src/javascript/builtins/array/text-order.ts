/** The default order of `sort`. The host's sort cannot be interrupted, so it gets only runs, which are then merged. */

import type { Value } from "../../../heap/cell.ts";
import type { Meter } from "../../../heap/meter.ts";
import { ELEMENT_BYTES } from "../../../objects/js/object.ts";

/** The host sorts so many in some milliseconds. */
const RUN = 8192;

function merged(meter: Meter, left: Value[], right: Value[]): Value[] {
  meter.reserve((left.length + right.length) * ELEMENT_BYTES);
  const result: Value[] = [];
  let leftText = `${left[0]}`;
  let rightText = `${right[0]}`;
  for (let l = 0, r = 0; ; ) {
    meter.charge(1);
    if (rightText < leftText) {
      result.push(right[r++]);
      if (r === right.length) return result.concat(left.slice(l));
      rightText = `${right[r]}`;
    } else {
      result.push(left[l++]);
      if (l === left.length) return result.concat(right.slice(r));
      leftText = `${left[l]}`;
    }
  }
}

/** The values must be the host's primitives. It may reorder the array that it is given. */
export function sortedAsTexts(meter: Meter, values: Value[]): Value[] {
  const { length } = values;
  if (length <= RUN) {
    meter.charge(length * (32 - Math.clz32(length)));
    return values.sort();
  }
  const middle = length >> 1;
  return merged(meter, sortedAsTexts(meter, values.slice(0, middle)), sortedAsTexts(meter, values.slice(middle)));
}
