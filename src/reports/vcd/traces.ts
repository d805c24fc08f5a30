import type { Op } from "../../chips/chip.js";
import { bitString, type Net } from "../../kernel/net.js";
import type { Device } from "../../run/device.js";
import type { Outcome } from "../../timing/check.js";
import { Piece, type VcdBody } from "./body.js";

/** Characters in the two text vectors. */
export const TRANSFER_LENGTH = 32;
export const VIOLATION_LENGTH = 64;

const MOST_CACHED = 1 << 16;

/** One net, written when it differs from what was written last. */
export class NetTrace {
  private value = -1;
  private x = 0;
  private z = 0;
  private readonly tail: Piece;
  /** The line of each value, for a net of up to a byte. */
  private readonly lines: Piece[];
  /** It is among those that changed in this time step. */
  listed = true;

  constructor(
    private readonly net: Net,
    id: string,
  ) {
    this.tail = new Piece(`${net.width > 1 ? " " : ""}${id}\n`);
    this.lines = Array.from({ length: net.width > 8 ? 0 : net.mask + 1 }, (_, value) => {
      const bits = bitString(net.width, value, 0, 0);
      return new Piece(net.width > 1 ? `b${bits} ${id}\n` : `${bits}${id}\n`);
    });
  }

  record(body: VcdBody): void {
    const { value, x, z, width } = this.net;
    this.listed = false;
    if (value === this.value && x === this.x && z === this.z) return;
    this.value = value;
    this.x = x;
    this.z = z;
    if ((x | z) === 0 && width <= 8) body.piece(this.lines[value]);
    else body.value(width, value, x, z, this.tail);
  }

  /** Writes X, as `$dumpoff` does; the next record is then a first value. */
  blank(body: VcdBody): void {
    body.value(this.net.width, 0, this.net.mask, 0, this.tail);
    this.value = -1;
  }
}

/** The line that shows a text, and the same with a space after the text. */
interface Lines {
  readonly plain: Piece;
  readonly repeat: Piece;
}

/** ASCII in a vector. Each text's line is made once, and is found again by its key. */
class TextTrace<Key> {
  private readonly lines = new Map<Key, Lines>();
  private readonly byText = new Map<string, Lines>();
  private readonly empty: Piece;
  private shown: Piece | undefined;

  constructor(
    private readonly id: string,
    private readonly length: number,
    private readonly textOf: (key: Key) => string,
  ) {
    this.empty = new Piece(`bz ${id}\n`);
  }

  show(body: VcdBody, key: Key): void {
    const lines = this.lines.get(key) ?? this.add(key);
    // A viewer draws no edge between equal values, so every other repeat of a text ends in a space.
    this.shown = this.shown === lines.plain ? lines.repeat : lines.plain;
    body.piece(this.shown);
  }

  clear(body: VcdBody): void {
    if (this.shown === this.empty) return;
    this.shown = this.empty;
    body.piece(this.empty);
  }

  private add(key: Key): Lines {
    const whole = this.textOf(key).replace(/[^ -~]/g, "?");
    const text = whole.length < this.length ? whole : `${whole.slice(0, this.length - 4)}...`;
    const line = (shown: string): Piece => {
      const bits = [...Buffer.from(shown)].map((code) => code.toString(2).padStart(8, "0")).join("");
      return new Piece(`b${bits.replace(/^0+/, "")} ${this.id}\n`);
    };
    const lines = this.byText.get(text) ?? { plain: line(text), repeat: line(`${text} `) };
    for (const cache of [this.lines, this.byText]) if (cache.size === MOST_CACHED) cache.clear();
    this.byText.set(text, lines);
    this.lines.set(key, lines);
    return lines;
  }
}

const OUTCOME_WORDS: Record<Outcome, string> = { failed: "FAIL", unresolved: "unresolved", warned: "warning" };
const NO_TRANSFER = -1;
const IDLE = Number.POSITIVE_INFINITY;

/** What a chip makes of its pins: the transfer, busy, and the rules that were broken. */
export class ChipTraces {
  /** When `busy` falls, as of the last record; Infinity while it is low. */
  busyUntil = IDLE;
  /** The step that is being recorded comes after a gap in the recording. */
  afterGap = false;
  private readonly transfer: TextTrace<number>;
  private readonly violation: TextTrace<string>;
  private readonly readiness: Device["readiness"];
  private readonly low: Piece;
  private readonly high: Piece;
  private fresh = true;
  /** This step's op, doubled, with 1 added if it was dropped. */
  private latched = NO_TRANSFER;
  private broken: string[] = [];

  constructor(device: Device, ids: { transfer: string; busy: string; violation: string }) {
    const { controller, intake, ledger } = device;
    this.readiness = device.readiness;
    const label = (key: number): string => `${key & 1 ? "LOST " : ""}${controller.label(key >>> 1)}`;
    this.transfer = new TextTrace(ids.transfer, TRANSFER_LENGTH, label);
    this.violation = new TextTrace(ids.violation, VIOLATION_LENGTH, (text: string) => text);
    this.low = new Piece(`0${ids.busy}\n`);
    this.high = new Piece(`1${ids.busy}\n`);
    intake.listeners.push((op: Op, _now, dropped) => {
      this.latched = op * 2 + (dropped ? 1 : 0);
    });
    const onViolation = (rule: string, outcome: Outcome): void => {
      const text = `${outcome === "failed" && ledger.get(rule).waived ? "waived" : OUTCOME_WORDS[outcome]} ${rule}`;
      if (!this.broken.includes(text)) this.broken.push(text);
      if (rule === "protocol.gap") this.afterGap = true;
    };
    ledger.listeners.push(onViolation);
    // The first time step has settled before anyone could listen.
    for (const { rule, severity } of ledger.findings()) onViolation(rule, severity === "error" ? "failed" : "warned");
  }

  record(body: VcdBody, now: number): void {
    const { readyAt } = this.readiness;
    const quiet = this.latched === NO_TRANSFER && this.broken.length === 0 && !this.fresh;
    if (!quiet || (readyAt > now ? readyAt : IDLE) !== this.busyUntil) this.write(body, now);
  }

  private write(body: VcdBody, now: number): void {
    const { readyAt } = this.readiness;
    const busy = readyAt > now;
    if (this.fresh || busy === (this.busyUntil === IDLE)) body.piece(busy ? this.high : this.low);
    this.busyUntil = busy ? readyAt : IDLE;
    if (this.broken.length > 0) {
      // Sorted, failures come first, and are the last to be cut off.
      this.violation.show(body, this.broken.sort().join(", "));
      this.broken = [];
    } else if (this.fresh || this.latched !== NO_TRANSFER) this.violation.clear(body);
    if (this.latched !== NO_TRANSFER) this.transfer.show(body, this.latched);
    else if (this.fresh) this.transfer.clear(body);
    this.latched = NO_TRANSFER;
    this.fresh = false;
  }

  /** The chip has finished between two time steps. */
  ready(body: VcdBody): void {
    body.piece(this.low);
    this.busyUntil = IDLE;
  }
}
