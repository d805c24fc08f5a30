/** Lines of aligned columns. Those in `right` are set flush right; `paint` colours a cell after it is padded. */
export function table(
  rows: readonly (readonly string[])[],
  right: readonly number[] = [],
  paint: (cell: string, row: number, column: number) => string = (cell) => cell,
): string[] {
  const widths: number[] = [];
  for (const row of rows) for (const [at, cell] of row.entries()) widths[at] = Math.max(widths[at] ?? 0, cell.length);
  const padded = (row: readonly string[], at: number): string => {
    if (right.includes(at)) return row[at].padStart(widths[at]);
    return at === row.length - 1 ? row[at] : row[at].padEnd(widths[at]);
  };
  return rows.map((row, index) =>
    row
      .map((_, at) => paint(padded(row, at), index, at))
      .join("  ")
      .trimEnd(),
  );
}
