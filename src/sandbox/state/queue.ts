/** First in, first out, in constant time: a host array's `shift` is not, once the array is long. */
export class Queue<T> {
  private front: T[] = [];
  private back: T[] = [];

  get isEmpty(): boolean {
    return this.front.length === 0 && this.back.length === 0;
  }

  add(item: T): void {
    this.back.push(item);
  }

  take(): T | undefined {
    if (this.front.length === 0 && this.back.length > 0) [this.front, this.back] = [this.back.reverse(), this.front];
    return this.front.pop();
  }

  toArray(): T[] {
    return [...this.front].reverse().concat(this.back);
  }
}
