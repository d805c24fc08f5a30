import type { ExecutionTime } from "../chip.js";
import type { Cycle } from "./instructions.js";

export const SHEET = "Sanyo LC7981 (No. 1965A)";
export const PITCHES = [6, 7, 8];

/** The name of a cycle time in `Chip.executions`. */
export function cycleName(cycle: Cycle, hp: number): string {
  return cycle === "tWCY3" ? cycle : `${cycle}-hp${hp}`;
}

function row(cycle: Cycle, hp: number, what: string, clocks: number): [string, ExecutionTime] {
  return [cycleName(cycle, hp), { what, clocks, fixedNs: 200, source: `${SHEET}, Bus read/write operation 2` }];
}

export const CYCLES = Object.fromEntries([
  row("tWCY3", 0, "register write", 2),
  ...PITCHES.map((hp) => row("tWCY2", hp, `display data write, Hp = ${hp}`, hp + 2)),
  ...PITCHES.map((hp) => row("tRCY", hp, `display data read, Hp = ${hp}`, hp + 2)),
  ...PITCHES.map((hp) => row("tWCY1", hp, `bit set or clear, Hp = ${hp}`, 2 * hp + 2)),
]);
