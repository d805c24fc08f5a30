import { hex } from "../../kernel/text.js";
import { bit, FUNCTION_SET, INSTRUCTIONS, type Instruction, onOff, setAddress } from "../character/instructions.js";
import { SEGRAM } from "../character/memory.js";
import type { Registers } from "../character/registers.js";

const RE = 0x04;
const MAX_DATA_LENGTH = 80;

/** Its own RE bit, not the one in force, says what the two low bits are. */
const functionSet: Instruction = {
  ...INSTRUCTIONS[FUNCTION_SET],
  detail: (byte) => {
    const rest =
      byte & RE ? `RE 1, pattern blink ${onOff(byte, 2)}` : `RE 0, DC ${(byte >> 1) & 1}, reverse ${onOff(byte, 1)}`;
    return `${byte & 0x10 ? 8 : 4}-bit, ${rest}`;
  },
  run(machine, byte) {
    const { registers } = machine;
    machine.setWidth(bit(byte, 0x10));
    // A wake-up nibble on a 4-bit bus has all four open lines high, which is no slip.
    if (bit(byte, RE) && bit(byte, 1) && (byte & 0x0f) !== 0x0f) {
      machine.setup.warn("protocol.instruction", "with RE = 1, Function Set must have DB0 clear");
    }
    registers.extended = bit(byte, RE);
    if (registers.extended) registers.patternBlink = bit(byte, 2);
    else {
      registers.shiftPerLine = bit(byte, 2);
      registers.reverse = bit(byte, 1);
    }
  },
};

const powerDown: Instruction = {
  name: "Power Down Mode",
  time: "instruction",
  label: (byte) => `Power ${byte & 1 ? "down" : "up"}`,
  detail: (byte) => onOff(byte, 1),
  run({ registers }, byte) {
    registers.powerDown = bit(byte, 1);
  },
};

const segmentDirection: Instruction = {
  name: "Entry Mode Set",
  time: "instruction",
  label: (byte) => `BID ${byte & 1}`,
  detail: (byte) => (byte & 1 ? "SEG80 to SEG1" : "SEG1 to SEG80"),
  run({ registers, setup }, byte) {
    if (!bit(byte, 2)) setup.warn("protocol.instruction", "with RE = 1, Entry Mode Set must have DB1 set");
    registers.mirror = bit(byte, 1);
  },
};

const extendedFunctionSet: Instruction = {
  name: "Extended Function Set",
  time: "instruction",
  label: (byte) => `Extended ${hex(byte)}`,
  detail: (byte) => `${byte & 1 ? 4 : 2} lines, inverting cursor ${onOff(byte, 2)}`,
  run({ registers, memory, setup }, byte) {
    if (bit(byte, 4)) setup.warn("protocol.instruction", "Extended Function Set must have DB2 clear; is RE still 1?");
    registers.invertCursor = bit(byte, 2);
    registers.linesChosen = true;
    memory.setLines(byte & 1 ? 4 : 2);
  },
};

const codeBank: Instruction = {
  name: "Code Bank Selection",
  time: "instruction",
  label: (byte) => `Bank ${byte & 3}`,
  detail: (byte) => `bank ${byte & 3}`,
  run({ registers }, byte) {
    registers.bank = byte & 3;
  },
};

const shiftEnable: Instruction = {
  name: "Shift Enable",
  time: "instruction",
  label: (byte) => `Shift lines ${hex(byte & 0x0f, 1)}`,
  detail: (byte) => `lines ${[1, 2, 3, 4].filter((line) => byte & (1 << (line - 1))).join(" ") || "none"}`,
  run({ registers }, byte) {
    registers.shiftedLines = byte & 0x0f;
  },
};

const dataLength: Instruction = {
  name: "Set Data Length",
  time: "instruction",
  label: (byte) => `Length ${(byte & 0x7f) + 1}`,
  detail: (byte) => `${(byte & 0x7f) + 1} to follow`,
  run({ registers, setup }, byte) {
    const length = (byte & 0x7f) + 1;
    if (setup.bus !== "spi3") {
      setup.warn("protocol.instruction", "Set Data Length is for 3-wire SPI; Set DDRAM Address needs RE = 0");
      return;
    }
    if (length > MAX_DATA_LENGTH) setup.warn("protocol.data-length", `the datasheet allows 80 bytes, not ${length}`);
    registers.dataToCome = length;
  },
};

const [none, clear] = INSTRUCTIONS;

function extended(sixteen: Instruction): Instruction[] {
  const segram = setAddress("SEGRAM", SEGRAM, 0x0f);
  return [none, clear, powerDown, segmentDirection, extendedFunctionSet, sixteen, functionSet, segram, dataLength];
}

/** RE = 0; RE = 1 with DC = 0; RE = 1 with DC = 1. */
export const SETS = [INSTRUCTIONS.with(FUNCTION_SET, functionSet), extended(codeBank), extended(shiftEnable)];

export function setIn(registers: Registers): number {
  return !registers.extended ? 0 : registers.shiftPerLine ? 2 : 1;
}
