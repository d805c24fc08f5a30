// Typical driver mistakes. Each bench passes only if lcdbench catches its mistake, and nothing else.
import assert from "node:assert/strict";
import { bench, hd44780u, ns, rw1063, us } from "lcdbench";

export default [
  bench("E is high for three cycles at 16 MHz", async (sim) => {
    const lcd = sim.add(rw1063());
    lcd.expectViolation("write.tPW");
    await lcd.driver().init();
    await lcd.driver({ timing: { tPW: ns(187.5) } }).print("Too short");
  }),

  bench("Clear gets no longer than any other instruction", async (sim) => {
    const lcd = sim.add(hd44780u());
    lcd.expectViolation("busy");
    await lcd.driver().init();
    const hasty = lcd.driver({ pace: "none" });
    await sim.wait(us(200));
    await hasty.command(0x01);
    for (const character of "Lost the first ones") {
      await sim.wait(us(200));
      await hasty.print(character);
    }
    assert.equal(lcd.screen().text[0].trimEnd(), "e first ones");
  }),

  bench("A driver tuned at 5 V runs on 3.3 V", async (sim) => {
    const lcd = sim.add(hd44780u({ vdd: 3.3 }));
    lcd.expectViolation("write.tPW");
    lcd.expectViolation("write.tDSW");
    const host = lcd.driver({ timing: { tPW: ns(250), tDSW: ns(125) } });
    await host.init();
    await host.print("3.3 V");
  }),

  bench("I2C text is streamed at 400 kHz to a slow RW1063", async (sim) => {
    const lcd = sim.add(rw1063({ bus: "i2c", fosc: "min" }));
    lcd.expectViolation("busy");
    const host = lcd.driver();
    await host.init();
    await host.send([0x78, 0x40, ...Buffer.from("0123456789")]);
    assert.equal(lcd.screen().text[0].trimEnd(), "02468");
  }),

  bench("The busy flag is read too soon after E rises", async (sim) => {
    const lcd = sim.add(hd44780u());
    lcd.expectViolation("read.tDDR");
    await lcd.driver().init();
    await lcd.driver({ timing: { tDDR: ns(62.5) } }).status();
  }),
];
