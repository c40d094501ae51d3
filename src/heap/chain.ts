interface Link {
  readonly next: Link | undefined;
}

/** For `restored`: throws if a linked list from a snapshot is a circle. */
export function requireEnd(first: Link | undefined): void {
  let slow = first;
  for (let fast = first?.next; fast !== undefined; fast = fast.next?.next) {
    if (fast === slow) throw new Error("a linked list has no end");
    slow = slow?.next;
  }
}
