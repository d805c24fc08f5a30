import type { Size } from "../../screen/screen.js";

/** What MD2 and MD3 can select. */
export const COLUMN_SETTINGS = [32, 40, 64, 80];
/** Where the lower screen's RAM lies against the upper one's. */
export const LOWER_SCREEN = 0x8000;

/** How a module straps DUAL, MDS and MD0-MD3 for its panel. */
export interface Layout {
  /** 2 in dual scan. */
  readonly halves: number;
  /** The panel's rows in each half. */
  readonly height: number;
  /** The columns and lines that the chip scans, which may be more than the panel has. */
  readonly columns: number;
  readonly lines: number;
  readonly frameClocks: number;
}

/** The smallest setting that fills the panel with either font. */
export function layoutOf(panel: Size): Layout {
  const halves = panel.height > 128 ? 2 : 1;
  const height = panel.height / halves;
  const columns = COLUMN_SETTINGS.find((count) => count * 6 >= panel.width) ?? 80;
  const lines = Math.ceil(height / 16) * 16;
  // A byte takes one machine cycle of 16 clocks (Toshiba T6963C, pp5 and 7).
  return { halves, height, columns, lines, frameClocks: 16 * columns * lines * halves };
}

export function refusePanel({ width, height }: Size): string | undefined {
  if (width > 640 || height > 256) return "it drives at most 640x256 dots";
  if (height > 128 && height % 16 !== 0) return "a panel of over 128 rows is two halves of whole 8-dot text rows";
  return undefined;
}

/** The dots of a byte or a character, at this level of the module's FS pin. */
export function fontWidth(fs: number): number {
  return fs ? 6 : 8;
}
