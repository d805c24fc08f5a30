import assert from "node:assert/strict";
import { bench, mcu, ms, rw1063, type Sim } from "lcdbench";

/** An ATmega328P at 16 MHz with `file` in it, wired to an RW1063 as strobe.h says. */
function board(sim: Sim, file: string) {
  const lcd = sim.add(rw1063({ panel: "16x2" }));
  const { RS, RW, E, DB } = lcd.pins;
  const connect = { PB0: RS, PB1: RW, PB2: E, "PD4-PD7": DB.bits(7, 4) };
  sim.add(mcu(new URL(file, import.meta.url), { clock: "16MHz", connect }));
  return lcd;
}

export default [
  bench("an AVR's busy-polling driver greets and counts", async (sim) => {
    const lcd = board(sim, "sound.elf");
    await sim.wait(ms(100));
    assert.deepEqual(lcd.screen().text, ["Hello, AVR      ", "0               "]);
    await sim.wait(ms(100));
    assert.equal(lcd.screen().text[1], "1               ");
  }),

  bench("an AVR driver written for 8 MHz holds E too briefly at 16 MHz", async (sim) => {
    board(sim, "hasty.elf").expectViolation("write.tPW");
    await sim.wait(ms(100));
  }),
];
