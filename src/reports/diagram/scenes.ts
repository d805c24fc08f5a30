import type { BusId } from "../../buses/bus.js";

/**
 * A stretch of bus traffic that holds every interval of one family of rules, as WaveDrom waves by pin.
 * An edge between 0 and 1 is a rise or a fall; a line settles where a valid level begins, and changes where it ends.
 */
export interface Scene {
  readonly title: string;
  /** What its rules' ids begin with. */
  readonly family: string;
  readonly waves: Readonly<Record<string, string>>;
}

const parallel6800 = (title: string, family: string, RW: string, DB: string): Scene => ({
  title,
  family,
  waves: {
    RS: "x.=...............x.......",
    RW,
    E: "0.....1.......0........1..",
    DB,
  },
});

const BUS_6800 = [
  parallel6800("Write", "write.", "x.0...............x.......", "x.........=........x......"),
  parallel6800("Read", "read.", "x.1...............x.......", "z......x..=........z......"),
];

const parallel8080 = (title: string, family: string, strobe: string, DB: string): Scene => ({
  title,
  family,
  waves: {
    CD: "x.=...............x.....",
    CE: "1.....0.......1.........",
    [strobe]: "1.....0.......1.........",
    DB,
  },
});

const SPI: Scene = {
  title: "SPI",
  family: "spi.",
  waves: {
    CSB: "1.0................|............1..",
    SCLK: "1...0...1....0...1.|..0...1........",
    SID: "x....=.....x..=...x|...=.....x.....",
    RS: "x..................|.=........x....",
  },
};

const I2C: Scene = {
  title: "I2C",
  family: "i2c.",
  waves: {
    SCL: "1.....0.....1...0......1.......0...1..........",
    SDA: "1.0....x=...........x1.....0...........1...0..",
  },
};

export const SCENES: Record<BusId, readonly Scene[]> = {
  6800: BUS_6800,
  8080: [
    parallel8080("Write", "write.", "WR", "x........=.........x...."),
    parallel8080("Read", "read.", "RD", "z......x..=........z...."),
  ],
  spi4: [SPI],
  spi3: [SPI],
  i2c: [I2C],
  pcf8574: [I2C, ...BUS_6800],
};
