import type { Meter } from "../../heap/meter.ts";
import { arrayBytes } from "../../objects/apfl/list.ts";

const CHARGED_RUN = 1024;

/**
 * A stable sort, which may reuse `items`. It is ours because the host's makes different comparisons in different
 * engines, and so would not take the same steps.
 */
export function mergeSort<T>(meter: Meter, items: T[], isBefore: (a: T, b: T) => boolean): T[] {
  const { length } = items;
  meter.reserve(arrayBytes(length));
  let from = items;
  let to = items.slice();
  for (let width = 1; width < length; width *= 2) {
    for (let start = 0; start < length; start += 2 * width) {
      const middle = Math.min(start + width, length);
      const end = Math.min(middle + width, length);
      for (let at = start, left = start, right = middle; at < end; at++) {
        if (at % CHARGED_RUN === 0) meter.charge(Math.min(CHARGED_RUN, length) / 2);
        const takesRight = left === middle || (right < end && isBefore(from[right], from[left]));
        to[at] = takesRight ? from[right++] : from[left++];
      }
    }
    [from, to] = [to, from];
  }
  return from;
}
