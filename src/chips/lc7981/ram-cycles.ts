import type { Bits } from "../graphic/ram.js";
import type { Outputs } from "../lcd-side.js";

/** One cycle on the display RAM's bus. A negative address is unknown. */
export interface RamCycle {
  readonly address: number;
  readonly bits: Bits;
  readonly writes?: boolean;
}

/** More than a host that waits for the chip can queue. A slave with no clock never serves them. */
const MOST_WAITING = 16;
const HOST_BEAT = 4;

/**
 * MA, MD and WE. Every Hp clocks hold three cycles of two clocks: the upper screen's byte, the lower one's, and the
 * host's. That fits the datasheet's Hp + 2 clocks for an access and 2 Hp + 2 for a bit, and its limits at 2.5 MHz.
 */
export class RamCycles {
  private readonly waiting: RamCycle[] = [];
  private fetches: readonly RamCycle[] = [];
  private beat = -1;
  private writing = false;

  constructor(
    private readonly out: Outputs,
    /** The two bytes to be shown next, or none. */
    private readonly nextFetches: () => readonly RamCycle[],
  ) {
    out.driver("RAM_MA").set(0);
    this.abort();
  }

  request(cycles: readonly RamCycle[]): void {
    if (this.waiting.length < MOST_WAITING) this.waiting.push(...cycles);
  }

  /** The clock has been taken away. */
  abort(): void {
    this.out.set("WE", 1);
    this.writing = false;
    this.beat = -1;
  }

  rise(hp: number): void {
    this.beat = this.beat + 1 < hp ? this.beat + 1 : 0;
    if (this.beat === 0) this.fetches = this.nextFetches();
    const cycle =
      this.beat === HOST_BEAT ? this.waiting.shift() : this.beat % 2 ? undefined : this.fetches[this.beat / 2];
    if (!cycle) return;
    this.out.driver("RAM_MA").drive(0xffff, cycle.address, cycle.address < 0 ? 0xffff : 0);
    this.out.driver("MD").drive(0xff, cycle.bits, cycle.bits >> 8);
    this.writing = cycle.writes === true;
  }

  fall(): void {
    if (!this.writing) return;
    this.writing = this.beat === HOST_BEAT;
    this.out.set("WE", this.writing ? 0 : 1);
  }
}
