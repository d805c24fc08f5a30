import { expect, test } from "vitest";
import { bench, check, ns, t6963c, us } from "../../../src/index.js";
import { needs, shared } from "../../support/needs.js";
import { broken, pbmRows, rule } from "./graphic.js";

async function run(options, body) {
  const { errors, results } = await bench("t6963c", (sim) => body(sim.add(t6963c(options)), sim)).run();
  expect(errors).toEqual([]);
  return results[0];
}

test("u8g2's recording gives its frame buffer, with no failure and a warning that it never reads status", async (context) => {
  needs(context, "shared");
  const path = shared("captures/drivers/u8g2-t6963c-240x128");
  const result = await check(`${path}.vcd`, { chip: "t6963c" });
  expect(result.screen.dots).toEqual(pbmRows(`${path}.pbm`));
  expect(result.verdict).toBe("pass");
  expect([rule(result, "write.tWR").worstNs, rule(result, "write.tDS").worstNs]).toEqual([4375, 5562.5]);
  expect(broken(result)).toEqual(["slow-oscillator", "protocol.status-check"]);
});

test.each([
  ["240x128", 0, 30, 16],
  ["240x64", 1, 40, 8],
  ["128x160", 0, 16, 20],
])("the driver brings up %s with FS at %i, and prints and reads with no warning", async (panel, fs, columns, rows) => {
  const result = await run({ panel }, async (lcd) => {
    lcd.pins.FS.set(fs);
    const driver = lcd.driver();
    await driver.init();
    expect(lcd.screen().dots.join("")).toMatch(/^\.+$/);
    await driver.print(`${"-".repeat(columns)}Été`);
    await driver.command(0x24, columns, 0);
    expect(await driver.read(3)).toEqual([0x70, 0x54, 0x62]);
  });
  expect([result.findings, result.notes, result.screen.text.length]).toEqual([[], [], rows]);
  expect(result.screen.text[1]).toBe("Été".padEnd(columns));
});

test.each([
  [8000, 0],
  [7999, 1],
])("32 clocks are 8 us at 4 MHz: a command %i ns after a Mode Set fails %i times", async (gap, failed) => {
  const result = await run({ fosc: "4MHz" }, async (lcd) => {
    const driver = lcd.driver({ pace: "delay", timing: { busy: ns(gap) } });
    await driver.command(0x80);
    await driver.command(0x98);
  });
  expect(rule(result, "busy")).toMatchObject({ checked: 1, worstNs: gap, failed });
});

test.each([
  [1250, 0],
  [1249, 1],
])("5 clocks are 1250 ns at 4 MHz: a reset of %i ns fails %i times", async (width, failed) => {
  const result = await run({ fosc: "4MHz", panel: "8x8" }, (lcd) =>
    lcd.driver({ timing: { reset: ns(width) } }).init(),
  );
  expect(rule(result, "reset")).toMatchObject({ checked: 1, worstNs: width, failed });
});

test("a chip that is never reset gets a warning", async () => {
  expect(broken(await run({}, (lcd) => lcd.driver().command(0x90)))).toEqual(["init"]);
});

test("a host may hold /RD low while it waits, and wait for STA0 and STA1 before Auto Reset", async () => {
  const result = await run({ panel: "8x8" }, async (lcd, sim) => {
    const { CD, RD, CE, DB } = lcd.pins;
    await lcd.driver().init();
    await lcd.driver().command(0xb0);
    CD.set(1);
    RD.set(0);
    CE.set(0);
    await sim.wait(us(1));
    expect(DB.read() & 0x0f).toBe(0);
    await sim.wait(us(6));
    expect(DB.read() & 0x0f).toBe(0x0b);
    CE.set(1);
    RD.set(1);
    await sim.wait(us(1));
    await lcd.driver({ pace: "none" }).command(0xb2);
  });
  expect(result.findings).toEqual([]);
});

test.each(["648x128", "240x264", "240x136"])("a %s panel is refused", async (panel) => {
  await expect(run({ panel }, () => {})).rejects.toThrow(`cannot drive a ${panel} panel`);
});
