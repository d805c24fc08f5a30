import { change, fall, rise, settle } from "../../timing/limit.js";
import type { Measure } from "./probe.js";

const named = (pins: readonly string[]): string => pins.join(" or ");

/** The high phase and the low phase of each of these clocks. */
export function pulseWidths(highId: string, lowId: string, clocks: readonly string[]): Measure[] {
  return [
    { id: highId, level: "high", from: rise, to: fall },
    { id: lowId, level: "low", from: fall, to: rise },
  ].map(({ id, level, from, to }) => ({
    id,
    what: `${named(clocks)} ${level}`,
    edges: [from(...clocks), to(...clocks)],
    each: clocks.map((clock) => [from(clock), to(clock)]),
    pairing: "setup",
    fix: `hold it ${level} {} longer`,
  }));
}

/** From each edge of a clock to the next of its kind. */
export function cycleTime(id: string, clocks: readonly string[]): Measure {
  return {
    id,
    what: `a cycle of ${named(clocks)} lasts`,
    edges: [fall(...clocks), fall(...clocks)],
    each: clocks.map((clock) => [fall(clock), fall(clock)]),
    pairing: "setup",
    fix: "make the cycle {} longer",
  };
}

/** The setup and the hold of serial data at the falling edge that shifts it. */
export function dataWindow(setupId: string, holdId: string, data: string, clocks: readonly string[]): Measure[] {
  return [
    {
      id: setupId,
      what: `${data} stable before ${named(clocks)} falls`,
      edges: [settle(data), fall(...clocks)],
      pairing: "setup",
      fix: `set ${data} {} earlier`,
    },
    {
      id: holdId,
      what: `${data} held after ${named(clocks)} falls`,
      edges: [fall(...clocks), change(data)],
      pairing: "next",
      fix: `hold ${data} {} longer`,
    },
  ];
}
