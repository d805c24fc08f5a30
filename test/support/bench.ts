import { bench } from "lcdbench";
import { expect } from "vitest";

/** Runs a body against one chip, and gives the chip's result. The body must not throw. */
export async function withChip(part, body, driverOptions = {}) {
  const outcome = await bench("test", async (sim) => {
    const lcd = sim.add(part);
    await body({ sim, lcd, pins: lcd.pins, host: lcd.driver(driverOptions) });
  }).run();
  expect(outcome.errors).toEqual([]);
  return outcome.results[0];
}

/** The same, after the driver's initialisation. */
export function afterInit(part, body, driverOptions = {}) {
  const both = async (context) => {
    await context.host.init();
    await body(context);
  };
  return withChip(part, both, driverOptions);
}

/** One character of a character screen, as its rows of dots. */
export function cellOf({ dots, cell }, column, row = 0) {
  const rows = dots.slice(row * cell.height, (row + 1) * cell.height);
  return rows.map((line) => line.slice(column * cell.width, (column + 1) * cell.width));
}
