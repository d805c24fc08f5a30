import { NEVER } from "../buses/bus.js";
import { NS } from "../kernel/time.js";
import type { Check } from "../timing/check.js";
import { atSupply, type Supply } from "../timing/limit.js";
import type { InitStep } from "./chip.js";

/** Follows a driver through the datasheet's initialisation, for as long as it keeps to it, and times the waits. */
export class InitFlow {
  private step = 0;

  constructor(
    private readonly steps: readonly InitStep[],
    private readonly check: Check,
    private readonly supply: Supply,
    private since = NEVER,
  ) {}

  /** Takes a write, as `register << 8 | byte`. Says whether there is more to follow. */
  see(transfer: number, now: number): boolean {
    // An MCU that leaves reset may latch one byte of all ones first.
    if (this.step === 0 && transfer === 0x1ff) return true;
    const step = this.steps[this.step++];
    if (!step || (transfer & step.mask) !== step.value) return false;
    const wait = atSupply(step.waitNs, this.supply) * NS;
    if (this.since !== NEVER && wait > 0) this.check.atLeast(now - this.since, wait, now);
    this.since = now;
    return true;
  }
}
