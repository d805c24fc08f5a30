import assert from "node:assert/strict";
import { bench, mcu, ms, t6963c } from "lcdbench";

export default bench("an 8051 drives a T6963C with MOVX", async (sim) => {
  const lcd = sim.add(t6963c({ panel: "240x128" }));
  const { DB, WR, RD, CE, CD, RST } = lcd.pins;
  const connect = { P0: DB, WR, RD, A15: CE, A8: CD, "P1.0": RST };
  sim.add(mcu(new URL("movx.hex", import.meta.url), { mcu: "8051", clock: "11.0592MHz", connect }));
  await sim.wait(ms(100));
  assert.equal(lcd.screen().text[0].trimEnd(), "Hello, 8051");
});
