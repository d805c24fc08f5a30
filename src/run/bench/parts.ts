import type { BusId } from "../../buses/bus.js";
import { chipById } from "../../chips/registry.js";
import { type Lcd, type LcdOptions, lcdPart } from "./lcd.js";
import type { Part } from "./sim.js";

type Parallel = "RS" | "RW" | "E" | "DB";
type Spi = "CSB" | "SCLK" | "SID";
type I2c = "SCL" | "SDA";

/** Makes a chip for a bench. `Pins` gives the names of its pins on each of its buses. */
export type ChipFactory<Pins extends { [Bus in BusId]?: string }, Usual extends keyof Pins & BusId> = <
  Bus extends keyof Pins & BusId = Usual,
>(
  options?: LcdOptions<Bus, Pins[Bus] & string>,
) => Part<Lcd<Pins[Bus] & string>>;

function factory<Pins extends { [Bus in BusId]?: string }, Usual extends keyof Pins & BusId>(
  id: string,
): ChipFactory<Pins, Usual> {
  return (options) => lcdPart(chipById(id), options);
}

type Classic = ChipFactory<{ "6800": Parallel; pcf8574: I2c }, "6800">;
type IF = "IF0" | "IF1";
type Rw1067 = "XRESET" | "PSB";

export const hd44780u: Classic = factory("hd44780u");
export const ks0066u: Classic = factory("ks0066u");
export const rw1063: ChipFactory<
  { "6800": Parallel | IF; spi4: Spi | "RS" | IF; i2c: I2c | "CSB" | IF; pcf8574: I2c },
  "6800"
> = factory("rw1063");
export const rw1067: ChipFactory<
  { "6800": Parallel | Rw1067; spi4: Spi | "RS" | Rw1067; spi3: Spi | Rw1067; pcf8574: I2c },
  "6800"
> = factory("rw1067");
export const lc7981: ChipFactory<{ "6800": Parallel | "CS" | "RES" }, "6800"> = factory("lc7981");
export const t6963c: ChipFactory<{ "8080": "WR" | "RD" | "CE" | "CD" | "DB" | "RST" | "FS" }, "8080"> =
  factory("t6963c");
