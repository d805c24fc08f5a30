import type { Firmware } from "../../mcu/load.js";
import type { Hookup } from "./hookup.js";
import { inSlices, Rig } from "./rig.js";

/** Enough for a backpack to have put the chip into 4-bit mode, and for stray control bytes to have shown. */
const ENOUGH_TRANSFERS = 6;

/**
 * Whether the firmware talks to the chip's own I2C interface or to a PCF8574. Their addresses overlap, so it runs
 * against both, until one makes sense of the traffic. If neither does, the first that got any transfer is the answer.
 */
export async function tryOut(
  firmware: Firmware,
  hookups: readonly Hookup[],
  end: number,
  onTurn: () => void,
): Promise<Hookup> {
  const rigs = hookups.map((hookup) => new Rig(firmware, hookup));
  const transfers = (rig: Rig): number => rig.device.intake.transactions;
  const makesSense = ({ device }: Rig): boolean =>
    device.setup.bus.id === "pcf8574" ? device.controller.nibbles : !device.ledger.find("protocol.control-byte");
  const advance = (time: number): boolean => {
    for (const rig of rigs) rig.runTo(time);
    return rigs.some((rig) => transfers(rig) >= ENOUGH_TRANSFERS && makesSense(rig));
  };
  await inSlices(end, advance, onTurn);
  const reached = rigs.filter((rig) => transfers(rig) > 0);
  return hookups[rigs.indexOf(reached.find(makesSense) ?? reached[0] ?? rigs[0])];
}
