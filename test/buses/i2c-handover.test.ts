import { expect, test } from "vitest";
import { bench, rw1063, us } from "../../src/index.js";

test("SDA that passes from the host to the chip's ACK within one time step has not changed", async () => {
  const { results } = await bench("handover", async (sim) => {
    const driver = sim.add(rw1063({ bus: "i2c", powerOn: false })).driver();
    await sim.wait(us(10));
    await driver.send([0x78, 0x40, 0x00]);
  }).run();
  // From START to STOP the line is 0 011110000 010000000 000000000 0, which changes four times.
  expect(results[0].rules.find((rule) => rule.id === "i2c.tHD_DAT").checked).toBe(4);
});
