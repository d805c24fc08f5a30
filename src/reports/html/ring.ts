interface Order {
  /** The count of items at which the clip is cut. */
  readonly due: number;
  readonly at: number;
}

/** The items round a moment that was marked. */
export interface Clip<T> {
  readonly at: number;
  readonly items: readonly T[];
  /** The stream ended with it. */
  readonly last: boolean;
}

/** The latest items of an endless stream, and clips of it round marked moments. Its size follows the count of keys. */
export class Ring<T> {
  private readonly items: T[] = [];
  private count = 0;
  private readonly orders = new Map<string, Order>();
  private readonly cut = new Map<string, Clip<T>>();
  private nextDue = Number.POSITIVE_INFINITY;

  /** A clip holds up to `before` items from before its mark and `after` from after it. */
  constructor(
    private readonly capacity: number,
    private readonly before: number,
    private readonly after: number,
  ) {}

  push(item: T): void {
    this.items[this.count++ % this.capacity] = item;
    if (this.count >= this.nextDue) this.cutClips(this.count);
  }

  /** Orders a clip round now, in place of any that has this key. `at` is kept with it. */
  mark(key: string, at: number): void {
    const due = this.count + this.after;
    this.orders.set(key, { due, at });
    this.nextDue = Math.min(this.nextDue, due);
  }

  /** Oldest first. */
  latest(wanted = this.capacity): T[] {
    const length = Math.min(wanted, this.items.length);
    return Array.from({ length }, (_, at) => this.items[(this.count - length + at) % this.capacity]);
  }

  /** For the end of the stream: clips that still wait for items are cut short. */
  clips(): Clip<T>[] {
    this.cutClips(Number.POSITIVE_INFINITY);
    return [...this.cut.values()];
  }

  private cutClips(count: number): void {
    this.nextDue = Number.POSITIVE_INFINITY;
    for (const [key, { due, at }] of this.orders) {
      if (due > count) this.nextDue = Math.min(this.nextDue, due);
      else {
        this.cut.set(key, { at, items: this.latest(this.before + this.after), last: due > this.count });
        this.orders.delete(key);
      }
    }
  }
}
