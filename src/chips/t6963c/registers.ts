import { NEVER_SET, UNKNOWN } from "../graphic/ram.js";

/** Bits of the display mode. */
export const BLINK = 1;
export const CURSOR = 2;
export const TEXT = 4;
export const GRAPHIC = 8;

/** The mode's low three bits, and its bit for the character generator. */
export const OR = 0;
export const EXOR = 1;
export const AND = 3;
export const ATTRIBUTE = 4;
export const EXTERNAL_CG = 8;

/** What the commands set. Each is negative until then. */
export class Registers {
  addressPointer = UNKNOWN;
  textHome = UNKNOWN;
  textArea = UNKNOWN;
  graphicHome = UNKNOWN;
  graphicArea = UNKNOWN;
  offset = UNKNOWN;
  displayMode = UNKNOWN;
  /** Drivers often leave these three alone, so NEVER_SET stands for a usual value. */
  mode: number;
  /** Y << 8 | X */
  cursorPointer: number;
  cursorLines: number;

  constructor(unwritten: typeof UNKNOWN | typeof NEVER_SET = NEVER_SET) {
    this.mode = this.cursorPointer = this.cursorLines = unwritten;
  }
}
