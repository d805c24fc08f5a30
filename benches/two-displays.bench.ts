import assert from "node:assert/strict";
import { bench, hd44780u, ks0066u } from "lcdbench";

export default bench("Two displays share a bus and differ only in E", async (sim) => {
  const left = sim.add(hd44780u());
  const { RS, RW, DB } = left.pins;
  const right = sim.add(ks0066u({ connect: { RS, RW, DB } }));

  for (const [lcd, text] of [
    [left, "Left"],
    [right, "Right"],
  ] as const) {
    const host = lcd.driver();
    await host.init();
    await host.print(text);
  }

  assert.equal(left.screen().text[0].trimEnd(), "Left");
  assert.equal(right.screen().text[0].trimEnd(), "Right");
});
