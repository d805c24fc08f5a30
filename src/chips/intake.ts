import { NEVER, type Receiver } from "../buses/bus.js";
import type { Kernel } from "../kernel/kernel.js";
import { hex } from "../kernel/text.js";
import type { Ledger } from "../timing/ledger.js";
import type { Chip, Controller, Op } from "./chip.js";
import type { ControlPins } from "./control-pins.js";
import type { InitFlow } from "./init-flow.js";
import type { Readiness } from "./readiness.js";

/** Told of each whole transfer just after it ran, or was dropped for coming too early. */
export type TransferListener = (op: Op, now: number, dropped: boolean, statusRead: boolean) => void;

export interface IntakeParts {
  readonly kernel: Kernel;
  readonly ledger: Ledger;
  readonly controller: Controller;
  readonly readiness: Readiness;
  readonly pins: ControlPins;
  readonly chip: Chip;
  readonly init: InitFlow;
}

const NO_HALF = -1;
/** Marks a nibble's kind, with the register in bit 0. */
const READ = 2;

/** Stands between a bus and a controller: pairs nibbles, drops what comes too early, and compares what was read. */
export class Intake implements Receiver {
  readonly listeners: TransferListener[] = [];
  transactions = 0;
  private readonly kernel: Kernel;
  private readonly ledger: Ledger;
  private readonly controller: Controller;
  private readonly readiness: Readiness;
  private init: InitFlow | undefined;
  private lastOp: Op = -1;
  /** The first nibble of a byte: its kind, its value, whether it came in time, and when its strobe opened. */
  private halfKind = NO_HALF;
  private halfValue = 0;
  private halfAdmitted = true;
  private halfOpenedAt = NEVER;
  private skipNibble = false;
  /** Until this many transactions, the nibble phase is only a guess. */
  private unsureUntil = 0;

  constructor(private readonly parts: IntakeParts) {
    ({ kernel: this.kernel, ledger: this.ledger, controller: this.controller, readiness: this.readiness } = parts);
    this.init = parts.init;
    this.ledger.lastTransfer = () =>
      this.midByte || this.lastOp < 0 ? undefined : this.controller.describe(this.lastOp);
    parts.pins.onReset = (now) => {
      this.controller.reset(now);
      this.readiness.forget();
      this.halfKind = NO_HALF;
      this.skipNibble = false;
    };
  }

  get dataMask(): number {
    return this.controller.nibbles ? 0xf0 : 0xff;
  }

  /** One nibble of a byte has come. */
  get midByte(): boolean {
    return this.halfKind !== NO_HALF;
  }

  /** Takes up a chip that was already running. With `lowNibbleNext`, the next strobe ends a byte that was missed. */
  resume(nibbles: boolean, lowNibbleNext: boolean): void {
    this.controller.lose(nibbles);
    this.readiness.forget();
    this.init = undefined;
    this.halfKind = NO_HALF;
    this.skipNibble = lowNibbleNext;
    this.unsureUntil = 0;
  }

  /** Takes up the chip after a gap in the recording. */
  resumeAfterGap(): void {
    this.resume(this.controller.nibbles, false);
    this.unsureUntil = this.transactions + 2;
  }

  deafness(): string | undefined {
    return this.parts.pins.deafness();
  }

  write(register: number, value: number): void {
    const { controller, readiness } = this;
    const now = this.kernel.now;
    let byte = value;
    let admitted: boolean;
    if (!controller.nibbles) admitted = readiness.admit(now);
    else if (this.isFirstNibble(register, value, NEVER)) return;
    else {
      byte = (this.halfValue & 0xf0) | (value >> 4);
      admitted = this.pair(register);
    }
    const op = controller.op(register, false, byte);
    if (this.init !== undefined && !this.init.see((register << 8) | byte, now)) this.init = undefined;
    if (admitted) readiness.start(controller.write(register, byte, now), op, now);
    this.done(op, now, !admitted, false);
  }

  output(register: number): number {
    const byte = this.controller.peek(register, this.kernel.now, this.readiness.readyAt);
    return (this.midByte ? byte << 4 : byte) & this.dataMask;
  }

  meaningful(register: number): number {
    const { statusRegister, unusedStatus = 0 } = this.parts.chip;
    const unused =
      register === statusRegister ? unusedStatus : this.controller.peek(register, this.kernel.now, NEVER) >> 8;
    return ~(this.midByte ? unused << 4 : unused) & this.dataMask;
  }

  outputChangesAt(register: number): number {
    return register === this.parts.chip.statusRegister ? this.readiness.readyAt : Number.POSITIVE_INFINITY;
  }

  mayUpdate(register: number, from: number, to: number, openedAt: number): boolean {
    if (register !== this.parts.chip.statusRegister) return false;
    return this.readiness.mayBeFinishing(openedAt) || (this.controller.statusDrifts?.(from, to) ?? false);
  }

  read(register: number, seen: number, openedAt: number): void {
    const { controller, readiness } = this;
    const now = this.kernel.now;
    const status = register === this.parts.chip.statusRegister;
    if (!controller.nibbles) {
      this.readByte(register, seen & 0xff, ~(seen >> 8) & 0xff, openedAt, status || readiness.admit(now));
    } else if (!this.isFirstNibble(register | READ, seen, openedAt)) {
      const both = (this.halfValue & 0xf0f0) | ((seen >> 4) & 0x0f0f);
      const opened = Math.min(this.halfOpenedAt, openedAt);
      this.readByte(register, both & 0xff, ~(both >> 8) & 0xff, opened, this.pair(register | READ));
    }
  }

  /** `known` marks the bits that the host saw: behind an expander it may skip a nibble. */
  private readByte(register: number, seen: number, known: number, openedAt: number, admitted: boolean): void {
    const { controller, readiness, ledger } = this;
    const now = this.kernel.now;
    const status = register === this.parts.chip.statusRegister;
    if (status && known & 0x80) readiness.sawFlag(controller.isBusy(seen), openedAt, now);
    // Asked as of the opening edge, the model doubts whatever may have changed during the read.
    const busy = status && known & 0x80 && controller.isBusy(seen);
    const model = controller.peek(register, openedAt, busy ? Number.POSITIVE_INFINITY : readiness.readyAt);
    const byte = (seen & known) | (model & ~known & 0xff);
    const op = controller.op(register, true, byte);
    const compared = known & ~(model >> 8);
    if (admitted && compared) ledger.get("readback").checked++;
    if (admitted && (byte ^ model) & compared) {
      ledger.report("readback", now, () => `the chip gave ${hex(byte)} where the model holds ${hex(model & 0xff)}`);
    }
    if (status) controller.read(register, known & 0x80 ? byte : -1, now);
    else if (admitted) readiness.start(controller.read(register, byte, now), op, now);
    this.done(op, now, !admitted, status);
  }

  /** Keeps a byte's first nibble. `busy` runs to this one: a chip that is busy loses the whole byte. */
  private isFirstNibble(kind: number, value: number, openedAt: number): boolean {
    if (this.midByte) return false;
    if (this.transactions < this.unsureUntil && this.kernel.now < this.readiness.readyAt && !this.isStatusRead(kind)) {
      // What looks like a byte that comes too soon is the second half of one: the gap ended between two nibbles.
      this.resume(true, true);
    }
    if (this.skipNibble) this.skipNibble = false;
    else {
      this.halfAdmitted = this.isStatusRead(kind) || this.readiness.admit(this.kernel.now);
      this.halfKind = kind;
      this.halfValue = value;
      this.halfOpenedAt = kind & READ ? openedAt : Number.POSITIVE_INFINITY;
    }
    return true;
  }

  /** Takes the second nibble, and says whether the byte came in time. */
  private pair(kind: number): boolean {
    const first = this.halfKind;
    const now = this.kernel.now;
    this.halfKind = NO_HALF;
    if (first === kind) return this.halfAdmitted;
    const text = "RS or R/W differ between the two nibbles of a byte: the host and the chip are out of step";
    this.ledger.report("protocol.nibbles", now, text);
    return this.isStatusRead(first) ? this.readiness.admit(now) : this.halfAdmitted || this.isStatusRead(kind);
  }

  private isStatusRead(kind: number): boolean {
    return kind === (this.parts.chip.statusRegister | READ);
  }

  private done(op: Op, now: number, dropped: boolean, statusRead: boolean): void {
    this.transactions++;
    this.lastOp = op;
    if (this.ledger.waiting)
      this.ledger.attribute(`${this.controller.describe(op)}${dropped ? ", which is lost" : ""}`);
    const listeners = this.listeners;
    for (let i = 0; i < listeners.length; i++) listeners[i](op, now, dropped, statusRead);
  }
}
