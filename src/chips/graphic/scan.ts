import type { Frame } from "../../buses/panel/side.js";
import { SECOND } from "../../kernel/time.js";
import { Bitmap, type Screen, type Size, UNKNOWN_DOT } from "../../screen/screen.js";
import type { Bits } from "./ram.js";

/** The dots that a graphic controller sends to its panel at one moment. */
export interface Scan {
  /** Lines in a frame. The upper and the lower screen each have this many. */
  readonly lines: number;
  /** The dots of the chip's whole line, whatever the panel shows of it. `half` 1 is the lower screen. */
  line(half: number, line: number): Uint8Array;
}

/** Lays out a line of `columns` bytes, each `width` dots wide. */
export function lineOf(
  columns: number,
  width: number,
  leftmost: "bit 0" | "highest bit",
  bitsAt: (column: number) => Bits,
): Uint8Array {
  const dots = new Uint8Array(columns * width);
  for (let column = 0; column < columns; column++) {
    const bits = bitsAt(column);
    for (let dot = 0; dot < width; dot++) {
      const bit = leftmost === "bit 0" ? dot : width - 1 - dot;
      dots[column * width + dot] = bits & (0x100 << bit) ? UNKNOWN_DOT : (bits >> bit) & 1;
    }
  }
  return dots;
}

/** What a panel shows of a scan, whose lower screen begins at row `split`. Dots that the scan does not reach are light. */
export function panelDots(scan: Scan, panel: Size, split: number): string[] {
  const bitmap = new Bitmap(panel.width, panel.height);
  for (let y = 0; y < Math.min(panel.height, 2 * split); y++) {
    bitmap.dots.set(scan.line(y < split ? 0 : 1, y % split).subarray(0, panel.width), y * panel.width);
  }
  return bitmap.rows();
}

/** What a panel shows of the lines that it has latched. The first dot of a line is its leftmost. */
export function frameScreen({ rows, lines = Number.POSITIVE_INFINITY }: Frame, panel: Size, split: number): Screen {
  const line = (half: number, at: number): Uint8Array =>
    rows[at]?.[half] ?? new Uint8Array(at < lines ? panel.width : 0).fill(UNKNOWN_DOT);
  return { on: true, text: [], dots: panelDots({ lines, line }, panel, split) };
}

/** Whether what blinks is hidden now. Neither datasheet gives a rate; 32 frames on and 32 off are assumed. */
export function blinkedOff(now: number, fosc: number, frameClocks: number): boolean {
  return Math.floor((now * fosc) / SECOND / (32 * frameClocks)) % 2 === 1;
}
