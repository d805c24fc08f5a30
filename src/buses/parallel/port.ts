import type { Net } from "../../kernel/net.js";
import { formatTime, MS } from "../../kernel/time.js";
import type { Check } from "../../timing/check.js";
import type { Ledger } from "../../timing/ledger.js";
import { NEVER, type Port, type Receiver, UNSEEN, type Wiring } from "../bus.js";
import { timePulse, UNKNOWN } from "../line.js";
import { Checks, type Dialect, READING, REGISTER, UNSURE } from "./dialect.js";
import { ReadData } from "./read-data.js";

/** A strobed 8-bit bus. It keeps the last settled levels, so a change at the closing edge leaves the old value latched. */
export class ParallelPort implements Port {
  readonly readData: ReadData;
  private readonly ledger: Ledger;
  private readonly receiver: Receiver;
  private readonly db: Net;
  private readonly writes: Checks;
  private readonly reads: Checks;
  private readonly levels: Check;
  private fresh = true;
  private strobe = UNKNOWN;
  private cycle = 0;
  private address = 0;
  /** DB's value, x and z masks, a byte each. */
  private data = 0;
  /** Data lines that have ever been driven. */
  private driven = 0;
  /** The open strobe began with a real edge. */
  private timed = false;
  private parked = false;
  private wasParked = false;
  private openedAt = NEVER;
  private addressAt = NEVER;
  private highDataAt = NEVER;
  private lowDataAt = NEVER;
  /** The last whole transfer, whose cycle and holds are still running. */
  private last: Checks | undefined;
  private lastOpenedAt = NEVER;
  private closedAt = NEVER;
  private addressHeld = false;
  private dataHeld = 0;
  private ignored: string | undefined;
  private ignoredNote = "";

  constructor(
    wiring: Wiring,
    private readonly dialect: Dialect,
  ) {
    this.ledger = wiring.ledger;
    this.receiver = wiring.receiver;
    this.db = wiring.nets.DB;
    this.writes = new Checks(wiring.ledger, "write", dialect.write);
    this.reads = new Checks(wiring.ledger, "read", dialect.read);
    this.levels = wiring.ledger.get("unknown-level");
    this.readData = new ReadData(wiring, this.reads.data, this.reads.dataHold);
  }

  settle(now: number): void {
    const { dialect, db } = this;
    const strobe = dialect.strobe(now);
    const address = dialect.address();
    const data = db.value | (db.x << 8) | (db.z << 16);
    if (this.fresh) this.takeFirstValues(address, data);
    if (this.strobe === 1 && now - this.openedAt >= PARKED) this.parked ||= this.isParked(now);
    if (strobe === 1 && this.strobe === 1 && dialect.turned?.(this.cycle)) this.reopen(now);
    if (strobe !== this.strobe && this.strobe === 1) this.close(now, strobe);
    if (address !== this.address) this.addressChanged(now, address);
    if (data !== this.data) this.dataChanged(now, data);
    if (strobe !== this.strobe) this.strobeChanged(now, strobe);
    if (strobe === 1) this.follow(now);
  }

  adoptStrobe(now: number): void {
    if (this.strobe !== 1 || this.timed || this.last) return;
    this.timed = true;
    this.parked = false;
    this.openedAt = now;
    this.ignored = undefined;
    this.ledger.notes.delete(this.ignoredNote);
    this.ledger.note(
      `E has been high since reset; its first pulse is timed from ${formatTime(now)}, where the firmware sets it.`,
    );
    this.db.kernel.unsettled = true;
  }

  get openSince(): number | undefined {
    return this.strobe === 1 && this.timed ? this.openedAt : undefined;
  }

  forget(): void {
    this.fresh = true;
  }

  unfinished(): string | undefined {
    return this.strobe === 1 && this.timed ? `${this.dialect.strobeName} is still active` : undefined;
  }

  silence(): string {
    return this.ignored ?? `${this.dialect.strobeName} never makes a whole pulse`;
  }

  private takeFirstValues(address: number, data: number): void {
    this.fresh = false;
    this.strobe = UNKNOWN;
    this.address = address;
    this.data = data;
    this.driven |= ~this.db.z;
    this.addressAt = this.highDataAt = this.lowDataAt = NEVER;
    this.last = undefined;
    this.addressHeld = this.timed = false;
    this.dataHeld = 0;
  }

  private reopen(now: number): void {
    this.close(now, 0);
    this.strobe = 0;
  }

  private addressChanged(now: number, address: number): void {
    if (this.addressHeld) this.last?.addressHold?.span(this.closedAt, now);
    this.addressHeld = false;
    this.address = address;
    this.addressAt = now;
  }

  /** While an MCU is in reset its pins drift high, E among them. The pulse that it ends on waking is not its driver's. */
  private isParked(now: number): boolean {
    const allHigh = ((this.data | (this.data >> 16)) & 0xff) === 0xff && (this.cycle & REGISTER) !== 0;
    // Two in a row are a driver that idles high.
    const mayPark = !this.dialect.setupToClose && !this.wasParked;
    return allHigh && mayPark && now - Math.max(this.addressAt, this.highDataAt) >= PARKED;
  }

  private dataChanged(now: number, data: number): void {
    const differs = data ^ this.data;
    const wires = (differs | (differs >> 8) | (differs >> 16)) & 0xff;
    const news = now === this.closedAt && this.last === this.reads && this.readData.isUpdate(now, this.data, data);
    if (wires & this.dataHeld && !news) {
      const hold = this.last?.dataHold;
      // Real lines keep their level after the chip lets go, so a read's longest hold shows only where they go to Z.
      if (this.last === this.writes || (data >> 16) & wires) hold?.span(this.closedAt, now);
      else hold?.atLeast(now - this.closedAt, hold.rule.min ?? 0, now);
      this.dataHeld = 0;
    }
    if (this.readData.open) this.readData.changed(now, this.data, data);
    if (wires & 0xf0) this.highDataAt = now;
    if (wires & 0x0f) this.lowDataAt = now;
    this.driven |= ~this.db.z;
    this.data = data;
  }

  private strobeChanged(now: number, strobe: number): void {
    const before = this.strobe;
    this.strobe = strobe;
    if (strobe === 1) {
      this.timed = before === 0;
      this.parked = false;
      this.openedAt = now;
      if (!this.timed) this.ignore(now, "was already active when its level became known");
    } else if (strobe === UNKNOWN && (this.last || this.timed)) {
      this.ledger.report(
        "unknown-level",
        now,
        `${this.dialect.strobeName} is unknown or floats, and may latch anything`,
      );
    }
  }

  /** While the strobe is open, the direction and the register may still change. */
  private follow(now: number): void {
    const cycle = this.dialect.cycle();
    const { readData } = this;
    if (readData.open && cycle !== this.cycle) readData.abandon();
    this.cycle = cycle;
    if (cycle & READING && !readData.open && this.timed && !(cycle & UNSURE) && !this.receiver.deafness()) {
      readData.begin(now, cycle & REGISTER);
    }
  }

  private close(now: number, strobe: number): void {
    const deafness = this.receiver.deafness();
    const timed = this.timed && !deafness && strobe !== UNKNOWN;
    this.dialect.closed(now, timed);
    if (!timed) {
      if (deafness) this.ignore(now, `ended ${deafness}`);
      if (this.readData.open) this.readData.abandon();
      return;
    }
    const { dialect, cycle, openedAt, last } = this;
    const checks = cycle & READING ? this.reads : this.writes;
    this.wasParked = this.parked;
    if (this.parked) {
      this.closeParked(now);
      return;
    }
    last?.cycle?.span(this.lastOpenedAt, openedAt);
    if (dialect.widthBetween) last?.width?.atLeast(openedAt - this.closedAt, last.width.rule.min ?? 0, openedAt, LOW);
    checks.addressSetup?.span(this.addressAt, dialect.setupEnd(openedAt, now));
    timePulse(this.ledger, checks.width, openedAt, now);
    this.levels.checked++;
    if (cycle & UNSURE) this.ledger.report("unknown-level", now, `${dialect.addressName} is unknown or floats`);
    const wires = this.receiver.dataMask;
    this.last = checks;
    this.lastOpenedAt = openedAt;
    this.closedAt = now;
    this.addressHeld = true;
    this.dataHeld = wires;
    if (checks === this.writes) this.latch(now, wires);
    else {
      const seen = this.readData.end(now, this.data, dialect.openWires & ~this.driven);
      this.dataHeld &= ~(seen >> 8);
      this.receiver.read(cycle & REGISTER, seen, openedAt);
    }
  }

  /** The chip does latch what the lines hold, and a driver may count on that. */
  private closeParked(now: number): void {
    const { receiver, readData, cycle, data } = this;
    this.ledger.report("protocol.parked-strobe", now, PARKED_TEXT);
    this.last = undefined;
    // Data that were set well before the edge were meant, and their setup is a true figure.
    const setup = this.writes.data;
    if (!(cycle & READING) && now - this.highDataAt >= PARKED / 100) setup?.span(this.highDataAt, now);
    if (readData.open) readData.abandon();
    if (cycle & READING) receiver.read(cycle & REGISTER, UNSEEN, this.openedAt);
    else receiver.write(cycle & REGISTER, (data | (data >> 8) | (data >> 16)) & receiver.dataMask);
  }

  private latch(now: number, wires: number): void {
    const data = this.data;
    this.writes.data?.span(wires & 0x0f ? Math.max(this.highDataAt, this.lowDataAt) : this.highDataAt, now);
    const unknown = ((data >> 8) | (data >> 16)) & wires;
    // DB0-DB3 that were never driven are left open, as a 4-bit board leaves them, and the chip pulls them up.
    const faulty = unknown & (this.driven | ~this.dialect.openWires);
    if (faulty) this.ledger.report("unknown-level", now, () => `${wireNames(faulty)} unknown or floating when latched`);
    this.receiver.write(this.cycle & REGISTER, (data | unknown) & wires);
  }

  private ignore(now: number, why: string): void {
    const text = `a pulse of ${this.dialect.strobeName} ${why}`;
    if (this.ignored === text) return;
    this.ignored = text;
    this.ignoredNote = `At ${formatTime(now)} ${text}; it is neither timed nor executed.`;
    this.ledger.note(this.ignoredNote);
  }
}

const PARKED = 10 * MS;
const PARKED_TEXT =
  "E fell after standing high with RS and every data line for 10 ms or more, as while an MCU is in reset; " +
  "the bus limits are not held against that transfer";

const LOW = { what: "E low", fix: "keep E low for {} longer" };

function wireNames(wires: number): string {
  const names = [7, 6, 5, 4, 3, 2, 1, 0].filter((bit) => wires & (1 << bit)).map((bit) => `DB${bit}`);
  return `${names.join(", ")} ${names.length > 1 ? "are" : "is"}`;
}
