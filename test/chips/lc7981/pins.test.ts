import { expect, test } from "vitest";
import { bench, check, lc7981, ns, us } from "../../../src/index.js";
import { needs, shared } from "../../support/needs.js";
import { pbmRows, rule } from "../t6963c/graphic.js";

async function run(options, body) {
  const { errors, results } = await bench("lc7981", (sim) => body(sim.add(lc7981(options)), sim)).run();
  expect(errors).toEqual([]);
  return results[0];
}

test("u8g2's recording gives its frame buffer, with no finding", async (context) => {
  needs(context, "shared");
  const path = shared("captures/drivers/u8g2-lc7981-160x80");
  const result = await check(`${path}.vcd`, { chip: "lc7981" });
  expect(result.screen.dots).toEqual(pbmRows(`${path}.pbm`));
  expect([result.verdict, result.findings]).toEqual(["pass", []]);
  expect([rule(result, "write.tAS").worstNs, rule(result, "write.tDSW").worstNs]).toEqual([98125, 28375]);
});

test.each([
  ["160x80", "delay", 20, 10],
  ["240x128", "poll", 30, 16],
  ["64x400", "delay", 8, 50],
])("the driver brings up %s by %s, and prints and reads with no warning", async (panel, pace, columns, rows) => {
  const result = await run({ panel }, async (lcd) => {
    const driver = lcd.driver({ pace });
    await driver.init();
    expect(lcd.screen().dots.join("")).toMatch(/^\.+$/);
    await driver.print(`${"-".repeat(columns)}Hi`);
    await driver.command(0x0a, columns);
    await driver.command(0x0b, 0);
    expect(await driver.read(2)).toEqual([0x48, 0x69]);
  });
  expect([result.findings, result.notes, result.screen.text.length]).toEqual([[], [], rows]);
  expect(result.screen.text[1]).toBe("Hi".padEnd(columns));
});

// At 500 kHz: 2000/F + 200, (Hp + 2) x 1000/F + 200 and (2 Hp + 2) x 1000/F + 200 ns, with F in MHz.
const CYCLES = [
  ...[0x00, 0x01, 0x02, 0x03, 0x04, 0x08, 0x09, 0x0a, 0x0b].map((code) => [code, 8, 4200]),
  ...[0x0c, 0x0d].flatMap((code) => [
    [code, 6, 16_200],
    [code, 7, 18_200],
    [code, 8, 20_200],
  ]),
  ...[0x0e, 0x0f].flatMap((code) => [
    [code, 6, 28_200],
    [code, 7, 32_200],
    [code, 8, 36_200],
  ]),
];

test.each(CYCLES)("instruction %i at Hp = %i takes %i ns, and 1 ns less fails", async (code, hp, time) => {
  for (const short of [0, 1]) {
    const result = await run({ fosc: "min" }, async (lcd) => {
      const driver = lcd.driver();
      await driver.command(0x01, hp - 1);
      await driver.command(code);
      await (code === 0x0d ? driver.read(0) : driver.write(0, 0x07));
      await lcd.driver({ timing: { busy: ns(time - short) } }).command(0x00);
    });
    expect(rule(result, "busy")).toMatchObject({ failed: short, slackNs: 0 - short });
  }
});

test("writing the instruction register sets no busy flag, and writing data does", async () => {
  await run({}, async (lcd) => {
    const driver = lcd.driver();
    await driver.command(0x00);
    expect(await driver.status()).toBe(0);
    await driver.write(0, 0x30);
    expect(await driver.status()).toBe(0x80);
  });
});

test("with CS high the chip takes nothing, and RES turns the display off", async () => {
  await run({ panel: "16x8" }, async (lcd, sim) => {
    const driver = lcd.driver();
    await driver.init();
    lcd.pins.CS.set(1);
    await driver.command(0x00, 0x10);
    expect(lcd.screen().on).toBe(true);
    lcd.pins.RES.set(0);
    await sim.wait(us(1));
    expect(lcd.screen().on).toBe(false);
  });
});

test.each(["2056x8", "64x520", "2048x512"])("a %s panel is refused", async (panel) => {
  await expect(run({ panel }, () => {})).rejects.toThrow(`cannot drive a ${panel} panel`);
});
