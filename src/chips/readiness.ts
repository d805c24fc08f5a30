import { NEVER } from "../buses/bus.js";
import { formatFrequency, formatTime, SECOND } from "../kernel/time.js";
import type { Check } from "../timing/check.js";
import type { Wording } from "../timing/finding.js";
import type { Ledger } from "../timing/ledger.js";
import type { Chip, Execution, Op } from "./chip.js";
import { executionOf } from "./rules.js";

/** Whether the chip can take a transfer: the `power-on` and `busy` rules, and the slowest oscillator that would do. */
export class Readiness {
  /** When the chip stops being busy, by the model's estimate or by the flag that the host saw. */
  readyAt = NEVER;
  /** When even the slowest chip would be ready. */
  safeAt = NEVER;
  /** The transfer that the chip is busy with began then. */
  startedAt = NEVER;
  slowestHz = 0;
  private slowestAt = 0;
  private slowestOp: Op = 0;
  private readonly busy: Check;
  private readonly powerOn: Check;
  /** When the supply came up, until a transfer has been accepted since. */
  private poweredAt: number | undefined;
  private running: Execution | undefined;
  private op: Op = 0;
  /** When the host last saw the flag set, and first saw it clear, since the last transfer. */
  private sawBusyAt = NEVER;
  private sawReadyAt = NEVER;
  private readonly wording: Wording;
  private readonly quickest: number;

  constructor(
    private readonly chip: Chip,
    private readonly ledger: Ledger,
    private readonly fosc: number,
    poweredAt: number | undefined,
    private readonly describe: (op: Op) => string,
  ) {
    this.busy = ledger.get("busy");
    this.powerOn = ledger.get("power-on");
    const wait = this.powerOn.rule.min;
    if (poweredAt !== undefined && wait !== undefined) {
      this.poweredAt = poweredAt;
      this.readyAt = this.safeAt = poweredAt + wait;
    }
    this.quickest = Math.min(...Object.values(chip.executions).map((row) => executionOf(row, chip, fosc).time));
    const last = (): string => describe(this.op);
    this.wording = {
      get what(): string {
        return `after ${last()}, the chip was left`;
      },
    };
  }

  /** Judges a transfer that is latched now, and says whether the chip takes it. */
  admit(now: number): boolean {
    if (this.sawReadyAt !== NEVER) return this.admitPolled(now);
    if (this.poweredAt !== undefined) {
      if (this.powerOn.span(this.poweredAt, now)) return false;
      this.poweredAt = undefined;
    }
    const running = this.running;
    if (this.sawBusyAt !== NEVER && this.sawBusyAt >= this.readyAt) return this.admitOverdue(now);
    if (running === undefined) return true;
    const gap = now - this.startedAt;
    if (gap < running.slowest || this.slowestHz * (gap - running.fixed) < running.clocks * SECOND)
      this.need(running, now);
    return !this.busy.atLeast(gap, running.time, now, this.wording);
  }

  /** A transfer was taken at `now`. */
  start(execution: Execution | undefined, op: Op, now: number): void {
    this.running = execution;
    this.op = op;
    this.startedAt = now;
    this.readyAt = now + (execution === undefined ? 0 : execution.time);
    this.safeAt = now + (execution === undefined ? 0 : execution.slowest);
    this.sawBusyAt = this.sawReadyAt = NEVER;
  }

  /** The host saw the flag, in a read that opened at `openedAt`. In a recording that outranks the model's estimate. */
  sawFlag(busy: boolean, openedAt: number, now: number): void {
    if (busy) {
      this.sawBusyAt = openedAt;
      this.sawReadyAt = NEVER;
    } else if (this.sawReadyAt === NEVER) {
      if (this.running && (now - this.startedAt) * 10 < this.running.time) {
        this.ledger.note(
          "The busy flag read clear in under a tenth of an execution time, and is believed. Does the host let go of DB to read it?",
        );
      }
      this.sawReadyAt = openedAt;
      this.readyAt = Math.min(this.readyAt, now);
    }
  }

  /** Whether a read that opened then may see the status change as the chip finishes its work. */
  mayBeFinishing(openedAt: number): boolean {
    const { startedAt, safeAt } = this;
    if (this.sawBusyAt !== NEVER && this.sawReadyAt === NEVER) return true;
    // The address counter moves a little after the flag falls; a quarter more covers it.
    return openedAt < (startedAt === NEVER ? safeAt : safeAt + (safeAt - startedAt) / 4);
  }

  /** Forgets what the chip was busy with: it was reset, or the recording has a gap. */
  forget(): void {
    if (this.poweredAt === undefined) this.start(undefined, 0, NEVER);
  }

  /** Reports a driver that only works because the oscillator is not at its slowest. */
  finish(): void {
    const { min, max } = this.chip.oscillator;
    if (this.slowestHz > 0) this.ledger.get("slow-oscillator").checked = 1;
    // A clock above the oscillator's range comes from outside, and does not drift to its minimum.
    if (this.slowestOscillatorHz <= min || this.busy.failed > 0 || this.fosc > max) return;
    const text =
      `the wait after ${this.describe(this.slowestOp)} needs an oscillator of ${formatFrequency(this.slowestOscillatorHz)}, ` +
      `but a module may run at ${formatFrequency(min)}: poll the busy flag, or wait ${Math.ceil((this.slowestHz / min - 1) * 100)}% longer`;
    this.ledger.report("slow-oscillator", this.slowestAt, text);
    this.ledger.attribute();
  }

  /** Whole hertz, rounded up; the margin keeps a wait that was rounded to a picosecond from costing one. */
  get slowestOscillatorHz(): number {
    return Math.max(0, Math.ceil(this.slowestHz * (1 - 1e-6)));
  }

  private need(running: Execution, now: number): void {
    const hz = (running.clocks * SECOND) / Math.max(now - this.startedAt - running.fixed, 1);
    if (hz <= this.slowestHz) return;
    this.slowestHz = hz;
    this.slowestAt = now;
    this.slowestOp = this.op;
  }

  /** A host that waited for the flag is right at any oscillator. */
  private admitPolled(now: number): boolean {
    if (this.poweredAt !== undefined) this.powerOn.checked++;
    if (this.running) this.busy.checked++;
    this.poweredAt = undefined;
    const needed = Math.round(((this.chip.clocksAfterBusy ?? 0) * SECOND) / this.fosc);
    const gap = now - this.sawReadyAt;
    if (this.sawBusyAt !== NEVER && gap + this.ledger.options.period < needed) {
      const text = (): string =>
        `a transfer came ${formatTime(gap)} after the busy flag was seen to fall; the datasheet asks for ${formatTime(needed)}`;
      this.ledger.report("protocol.busy-release", now, text);
    }
    return true;
  }

  /**
   * The recorded chip was busy when the model thought it ready, and the host did not wait to see the flag fall.
   * Nothing says when it fell. A host that left less than the chip's quickest instruction takes has not waited at all.
   */
  private admitOverdue(now: number): boolean {
    const { running } = this;
    if (running && this.sawBusyAt < this.safeAt) {
      return !this.busy.atLeast(now - this.startedAt, running.slowest, now, this.wording);
    }
    const hasty = now - this.sawBusyAt < this.quickest;
    const text = (): string =>
      `a transfer came ${formatTime(now - this.sawBusyAt)} after the busy flag was read as set, and it was never read as clear`;
    this.busy.checked++;
    this.ledger.report("busy", now, text, hasty ? "failed" : "warned");
    return !hasty;
  }
}
