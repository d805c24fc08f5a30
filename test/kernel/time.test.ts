import { expect, test } from "vitest";
import { formatFrequency, formatTime, parseFrequency, parseTime } from "../../src/kernel/time.js";

test.each([
  ["62.5ns", 62_500],
  ["-65ms", -65e9],
  ["5.5 s", 5.5e12],
  ["3µs", 3e6],
  ["1e3US", 1e9],
  ["0", 0],
])("the time %s is %d ps", (text, ps) => expect(parseTime(text, "--for")).toBe(ps));

test.each(["40", "", "ms", "2 hours", "1constructor", "9001s"])(
  "the time '%s' is refused by its option's name",
  (text) => {
    expect(() => parseTime(text, "--for")).toThrow(/^--for/);
  },
);

test.each([
  ["4.915MHz", 4_915_000],
  ["190 kHz", 190_000],
  ["24M", 24e6],
  [16e6, 16e6],
])("the frequency %s is %d Hz", (text, hz) => expect(parseFrequency(text, "--clock")).toBe(hz));

test.each(["0", "-1MHz", "fast"])("the frequency %s is refused", (text) => {
  expect(() => parseFrequency(text, "--clock")).toThrow(/^--clock/);
});

test("a time a nanosecond short of a limit never prints as the limit", () => {
  expect([187_500, 36_999_000, 1_519_999_000, -50e3].map(formatTime)).toEqual([
    "187.5 ns",
    "36.999 us",
    "1.519999 ms",
    "-50 ns",
  ]);
  expect([190_220, 11_059_200].map(formatFrequency)).toEqual(["190.2 kHz", "11.0592 MHz"]);
});
