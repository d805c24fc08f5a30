import { describe, expect, test } from "vitest";
import { bare } from "../t6963c/graphic.js";

/** Half a blink: 32 frames of 160 x 80 clocks at 600 kHz are 683 ms. */
const BLINKED = 700e9;

function chip(options = {}) {
  const parts = bare("lc7981", options);
  const send = (code, ...bytes) => {
    parts.core.write(1, code, 0);
    for (const byte of bytes) parts.core.write(0, byte, 0);
  };
  const point = (address) => {
    send(0x0a, address & 0xff);
    send(0x0b, address >> 8);
  };
  const store = (address, ...bytes) => {
    point(address);
    send(0x0c, ...bytes);
  };
  const fetch = (address) => {
    point(address);
    send(0x0d);
    parts.take();
    return parts.take();
  };
  return { ...parts, send, point, store, fetch };
}

/** Hp 8, Vp 8, HN 20 and Nx 80, with the RAM at 0. */
function ready(mode, options = {}) {
  const lcd = chip(options);
  for (const [code, byte] of [
    [0, mode],
    [1, 0x77],
    [2, 19],
    [3, 79],
    [8, 0],
    [9, 0],
  ])
    lcd.send(code, byte);
  lcd.store(0, ...new Array(1600).fill(0));
  return lcd;
}

describe("RAM", () => {
  test("the first read after setting the address is a dummy, and the bytes follow", () => {
    const { store, point, send, take, warnings } = chip();
    store(0x12ff, 1, 2);
    point(0x12ff);
    send(0x0d);
    expect([take(), take(), take(), take(), warnings]).toEqual([undefined, 1, 2, undefined, []]);
  });

  test.each([0, 1, 2, 3, 4, 5, 6, 7])("Bit Set and Bit Clear change bit %i, and move the cursor on", (bit) => {
    const { store, point, send, fetch } = chip();
    store(0, 0x00, 0xff);
    point(0);
    send(0x0f, bit);
    send(0x0e, bit);
    expect([fetch(0), fetch(1)]).toEqual([2 ** bit, 255 - 2 ** bit]);
  });

  test.each([
    [0x80, 0x05, 0x1305],
    [0x80, 0x85, 0x1285],
    [0x7f, 0x05, 0x1205],
  ])("writing the lower address from %i to %i leaves the cursor at %i, with a warning", (before, after, address) => {
    const { point, send, fetch, warnings } = chip();
    point(0x1200 + before);
    send(0x0a, after);
    send(0x0c, 0x5a, 0);
    expect([fetch(address), warnings]).toEqual([0x5a, ["protocol.cursor-address"]]);
  });

  test("the instruction register takes the lower four bits", () => {
    const { point, send, fetch } = chip();
    point(3);
    send(0xfc, 0x42);
    expect(fetch(3)).toBe(0x42);
  });
});

describe("graphic mode", () => {
  test.each([
    [5, "##.....#...."],
    [6, "##....#.#..."],
    [7, "##....##.#.."],
  ])("bit 0 is leftmost, and a pitch of %i shows 0xC3 and 0x02 as %s", (pitch, row) => {
    const { send, store, dots } = ready(0x32);
    send(1, pitch);
    store(20, 0xc3, 0x02);
    expect(dots(1, 12)).toBe(row);
  });

  test("the start address scrolls the picture, and HN is the length of a line", () => {
    const { core, send, store, dots } = ready(0x32);
    send(8, 0x34);
    send(9, 0x12);
    send(2, 1);
    store(0x1234, 0, 0, 0x01, 0x80);
    expect([dots(1, 18), dots(2, 18), core.screen(0).text]).toEqual(["#..............#..", "????????????????..", []]);
  });

  test("the lower screen begins Nx x HN bytes on", () => {
    const { send, store, dots, notes } = ready(0x32);
    send(3, 39);
    store(800, 0x0f);
    expect([dots(40, 8), notes]).toEqual(["####....", []]);
    send(3, 31);
    expect([dots(40, 8), notes]).toEqual(["####....", [expect.stringContaining("Nx is 32")]]);
  });

  test("reset selects display off, slave mode and Hp = 6, and keeps the rest", () => {
    const { core, send, store, dots } = ready(0x32);
    store(0, 0xc0, 0x01);
    core.reset(0);
    expect([core.screen(0).on, dots(0, 8), core.registers.mode]).toEqual([false, "........", 0x02]);
    send(0, 0x32);
    expect(dots(0, 8)).toBe("......#.");
  });
});

describe("character mode", () => {
  test("Vp is the height of a row, a glyph lies at the left of its cell, and text stays with the display off", () => {
    const { core, send, store, dots } = ready(0x30);
    send(1, 0x95);
    store(20, 0x54, 0x54, 0xb1);
    expect([dots(9, 12), dots(10, 12)]).toEqual(["............", "#####.#####."]);
    send(0, 0x10);
    const { text, on } = core.screen(0);
    expect([on, text.length, text[1]]).toEqual([false, 8, "TTｱ".padEnd(20)]);
  });

  test("the address has 12 bits", () => {
    const { core, send, store } = ready(0x30);
    send(8, 0xff);
    send(9, 0x3f);
    store(0x0fff, 0x41);
    store(0, 0x42);
    expect(core.screen(0).text[0].slice(0, 2)).toBe("AB");
  });

  test("the lower screen's rows follow the upper one's", () => {
    const { core, send, store, dots } = ready(0x30);
    send(3, 39);
    store(100, 0x54);
    expect([core.screen(0).text[5][0], dots(40, 8)]).toEqual(["T", "#####..."]);
  });

  test.each([
    [0x30, ["#####...", "........"], ["#####...", "........"]],
    [0x34, ["#####...", "########"], ["#####...", "########"]],
    [0x38, ["#####...", "........"], ["........", "........"]],
    [0x3c, ["#####...", "########"], ["#####...", "........"]],
  ])("mode %i shows the top of a T and the cursor at Cp = 8 as %j, then as %j", (mode, first, second) => {
    const { send, store, point, dots } = ready(mode);
    send(4, 7);
    store(0, 0x54);
    point(0);
    expect([0, BLINKED].map((now) => [dots(0, 8, now), dots(7, 8, now)])).toEqual([first, second]);
  });

  test("the cursor shows on line Cp, and not at all where Cp is above Vp", () => {
    const { core, send, point } = ready(0x34);
    point(0);
    const lines = [0, 8].map((cp) => {
      send(4, cp);
      return core.screen(0).dots.findIndex((row) => row.includes("#"));
    });
    expect(lines).toEqual([0, -1]);
  });

  test("an external ROM is unknown, with a note, unless the user gives it: then it is 8 by 16 dots", () => {
    const font = { row: (code, row) => (code === 1 && row === 15 ? 0x81 : 0), character: () => "x" };
    const shown = [{}, { font }].map((options) => {
      const { send, store, dots, notes } = ready(0x31, options);
      send(1, 0xf7);
      store(0, 1);
      return [dots(15, 8), notes];
    });
    expect(shown).toEqual([
      ["????????", [expect.stringContaining("--font")]],
      ["#......#", []],
    ]);
  });
});

describe("what is not known", () => {
  test("a start address that was never set is 0, with a note; after lost transfers it is unknown", () => {
    const { core, send, store, dots, notes } = chip();
    const draw = () => {
      for (const [code, byte] of [
        [0, 0x32],
        [1, 7],
        [2, 19],
        [3, 79],
      ])
        send(code, byte);
      store(0, 0x01);
      return dots(0, 9);
    };
    expect([draw(), notes]).toEqual(["#.......?", [expect.stringContaining("start address")]]);
    core.lose(false);
    expect(core.screen(0).dots.join("")).toMatch(/^\?+$/);
    expect(draw()).toBe("?????????");
  });

  test("data under an unseen instruction get a note in mid-traffic, and a warning after reset", () => {
    const { core, warnings, notes } = chip();
    core.write(0, 1, 0);
    expect([warnings, notes.length]).toEqual([[], 1]);
    core.reset(0);
    core.write(0, 1, 0);
    expect(warnings).toEqual(["protocol.instruction"]);
  });

  test("the busy flag is DB7, and no bit of the status is compared with a recording", () => {
    const { core } = chip();
    expect([core.peek(1, 0, 1), core.peek(1, 1, 1)]).toEqual([0xff80, 0xff00]);
  });
});

test.each([
  ["pitch", "an Hp of 5", ({ send }) => send(1, 0x74)],
  ["characters", "an HN of 21", ({ send }) => send(2, 20)],
  ["mode", "a cursor in graphic mode", ({ send }) => send(0, 0x36)],
  ["instruction", "data for code 0x05", ({ send }) => send(5, 0)],
  ["direction", "a write under 0x0D", ({ send }) => send(0x0d, 0)],
  ["direction", "a read under 0x0C", ({ take }) => take()],
])("protocol.%s warns of %s", (id, _what, act) => {
  const lcd = ready(0x32);
  act(lcd);
  expect(lcd.warnings).toEqual([`protocol.${id}`]);
});

test("transfers are named by their instruction", () => {
  const { core, send, point } = chip();
  send(1);
  expect(core.describe(core.op(0, false, 0x75))).toBe("Character Pitch (0x75: Hp 6, Vp 8)");
  point(0xffff);
  send(0x0f);
  expect(core.describe(core.op(0, false, 3))).toBe("Bit Set (0x03: bit 3 of RAM 0xFFFF)");
});

test("code 0xFF is a known character, and a write to register 0 is named as one", () => {
  const { core, send, store } = ready(0x30);
  store(0, 0xff);
  send(0x00);
  expect([core.screen(0).text[0][0], core.describe(core.op(0, false, 0x30))]).toEqual([
    "█",
    expect.stringMatching(/^Mode/),
  ]);
});
