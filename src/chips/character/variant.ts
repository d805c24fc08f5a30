import type { Instruction, Machine } from "./instructions.js";
import type { Registers } from "./registers.js";

/** What tells one character chip's behaviour from another's. */
export interface Variant {
  /** The instruction sets. `setIn` picks the one in force. */
  readonly sets: readonly (readonly Instruction[])[];
  setIn(registers: Registers): number;
  /** The lines after reset. */
  readonly lines: number;
  /** A panel of four rows has a line for each, and does not fold two lines. */
  readonly fourLines?: boolean;
  /** Clocks between two toggles of the blinking cursor, and of the inverting one. */
  readonly blinkClocks: number;
  readonly invertClocks?: number;
  /** Clocks from the busy flag falling to the address counter showing a RAM access. */
  readonly addressClocks?: number;
  /** The datasheet's 4-bit start-up has no wait after its first nibble. */
  readonly quickFirstNibble?: boolean;
  /** Called before the first character is written to a chip that was seen from its reset. */
  firstCharacter?(machine: Machine): void;
}
