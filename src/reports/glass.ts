import type { Screen } from "../screen/screen.js";

/** The dots as they lie on the glass, icons first, with " " for the gaps between characters. */
export function glassRows({ dots, cell, icons }: Screen): string[] {
  if (!cell) return dots;
  const spaced = (row: string): string => row.replace(new RegExp(`.{${cell.width}}(?!$)`, "g"), "$& ");
  const gap = " ".repeat(spaced(dots[0]).length);
  const rows = dots.flatMap((row, y) => (y > 0 && y % cell.height === 0 ? [gap, spaced(row)] : [spaced(row)]));
  return icons === undefined ? rows : [spaced(icons), gap, ...rows];
}
