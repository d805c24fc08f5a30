/** What the instructions set, at its value after reset. The second group is RW1067's alone. */
export class Registers {
  /** I/D, as the counter's step. */
  step = 1;
  /** S */
  shiftOnWrite = false;
  /** D, C and B */
  display = false;
  cursor = false;
  blink = false;
  /** F, which counts in 1-line mode only. */
  tall = false;

  /** RE */
  extended = false;
  /** DC, and DS4-DS1 */
  shiftPerLine = false;
  shiftedLines = 0;
  /** CB1-CB0 */
  bank = 0;
  /** REV */
  reverse = false;
  /** BE */
  patternBlink = false;
  /** BID */
  mirror = false;
  /** B/W */
  invertCursor = false;
  /** PD */
  powerDown = false;
  /** Whether NW has been written. */
  linesChosen = false;
  /** Bytes that Set Data Length announced and that have not come. */
  dataToCome = 0;
}
