import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bench, check, t6963c } from "../../../src/index.js";
import { scratch } from "../../support/needs.js";

test("the driver sets C/D before a read begins, since tACC (150 ns) is longer than tCDS (100 ns)", async () => {
  const { verdict, results } = await bench("status", async (sim) => {
    await sim.add(t6963c()).driver().status();
  }).run();
  expect(verdict).toBe("pass");
  expect(results[0].rules.find((rule) => rule.id === "read.tACC")).toMatchObject({ worstNs: 150, failed: 0 });
});

/** A recording of one status read, open from 1000 to 2000 ns, with DB's changes by time. */
function recordedRead(changes) {
  const path = join(scratch(), "read.vcd");
  const steps = { 0: "1w 1r 1c", 1000: "0r", 2000: "1r", 9000: "0c" };
  for (const [time, byte] of Object.entries(changes)) steps[time] = `${steps[time] ?? ""} b${byte.toString(2)} d`;
  const signals = ["1 w WR", "1 r RD", "1 c CD", "8 d DB"].map((one) => `$var wire ${one} $end\n`).join("");
  const body = Object.entries(steps).map(([time, step]) => `#${time}\n${step}\n`);
  writeFileSync(path, `$timescale 1ns $end\n${signals}$enddefinitions $end\n${body.join("")}`);
  return check(path, { chip: "t6963c" });
}

test("recorded lines that keep their level long after tOH's 50 ns are no fault, but under 10 ns is", async () => {
  expect((await recordedRead({ 0: 0, 1100: 0x23, 5000: 0 })).findings).toEqual([]);
  expect((await recordedRead({ 0: 0, 1100: 0x23, 2009: 0 })).findings).toMatchObject([{ rule: "read.tOH" }]);
});

test("a status that turns ready, or blinks, in the middle of a read is not late data", async () => {
  expect((await recordedRead({ 0: 0, 1100: 0xa0, 1500: 0xa3, 1700: 0x23 })).findings).toEqual([]);
  expect((await recordedRead({ 0: 0xff, 1200: 0x23 })).findings).toMatchObject([{ rule: "read.tACC" }]);
});
