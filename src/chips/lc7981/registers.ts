import { NEVER_SET, UNKNOWN } from "../graphic/ram.js";

/** Bits of the mode control register. */
export const EXTERNAL_CG = 0x01;
export const GRAPHIC = 0x02;
export const CURSOR = 0x04;
export const BLINK = 0x08;
export const MASTER = 0x10;
export const DISPLAY_ON = 0x20;

/** What the instructions set, by the datasheet's names and as counts from 1. Each is negative until then. */
export class Registers {
  instruction = UNKNOWN;
  mode = UNKNOWN;
  hp = UNKNOWN;
  vp = UNKNOWN;
  hn = UNKNOWN;
  nx = UNKNOWN;
  cursorLow = UNKNOWN;
  cursorHigh = UNKNOWN;
  /** Drivers often leave these three alone, so NEVER_SET stands for a usual value. */
  cp: number;
  startLow: number;
  startHigh: number;

  constructor(unwritten: typeof UNKNOWN | typeof NEVER_SET = NEVER_SET) {
    this.cp = this.startLow = this.startHigh = unwritten;
  }

  get cursor(): number {
    return this.cursorLow < 0 || this.cursorHigh < 0 ? UNKNOWN : (this.cursorHigh << 8) | this.cursorLow;
  }

  get start(): number {
    if (this.startLow === UNKNOWN || this.startHigh === UNKNOWN) return UNKNOWN;
    return (Math.max(this.startHigh, 0) << 8) | Math.max(this.startLow, 0);
  }

  /** The counter ripples: bit 7 going from 1 to 0 carries into the upper byte, even when it is written so. */
  setCursorLow(byte: number): void {
    const before = this.cursorLow;
    this.cursorLow = byte;
    if (byte & 0x80 || this.cursorHigh < 0) return;
    if (before < 0) this.cursorHigh = UNKNOWN;
    else if (before & 0x80) this.cursorHigh = (this.cursorHigh + 1) & 0xff;
  }

  stepCursor(): void {
    if (this.cursorLow < 0) this.cursorHigh = UNKNOWN;
    else this.setCursorLow((this.cursorLow + 1) & 0xff);
  }
}
