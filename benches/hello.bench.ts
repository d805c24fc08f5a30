import assert from "node:assert/strict";
import { bench, ms, ns, rw1063, us } from "lcdbench";

export default bench("RW1063 shows a greeting", async (sim) => {
  const lcd = sim.add(rw1063({ bus: "6800", vdd: 3.3, panel: "16x2" }));
  const { RS, E, DB } = lcd.pins;

  async function write(register: 0 | 1, byte: number, pause = us(27)): Promise<void> {
    RS.set(register);
    DB.set(byte);
    await sim.wait(ns(60));
    await E.pulse(ns(450));
    await sim.wait(pause);
  }

  await sim.wait(ms(40));
  await write(0, 0x38); // 8 bits, 2 lines
  await write(0, 0x0c); // display on
  await write(0, 0x01, ms(1.1)); // clear
  for (const byte of Buffer.from("Hello, world")) await write(1, byte);

  assert.equal(lcd.screen().text[0], "Hello, world    ");
});
