import { chipById } from "../../chips/registry.js";
import { InputError } from "../../kernel/errors.js";
import { type Duration, formatFrequency, formatTime, SECOND, timeOption } from "../../kernel/time.js";
import { loadFirmware } from "../../mcu/load.js";
import type { Result } from "../result.js";
import type { Observer } from "../session.js";
import type { ChipOptions } from "../setup.js";
import type { WiringOptions } from "../wiring.js";
import { hookupsOf } from "./hookup.js";
import { inSlices, Rig } from "./rig.js";
import { tryOut } from "./trial.js";

export interface FirmwareOptions extends ChipOptions, WiringOptions {
  readonly chip: string;
  /** "atmega328p", "atmega2560", "8051", "8051-6t" or "8051-1t". An AVR's ELF file names its own. */
  readonly mcu?: string;
  /** The MCU's clock: hertz, or text such as "16MHz". There is no default. */
  readonly clock?: number | string;
  /** How long to run from the MCU's reset; 2 s by default. */
  readonly for?: Duration | string;
}

/** Arduino's LCD libraries wait for up to 1.1 s before their first transfer. */
const USUAL_LENGTH = 2 * SECOND;

/** Runs a firmware against a chip, and judges what it does. */
export async function runFirmware(
  path: string,
  options: FirmwareOptions,
  observers: readonly Observer[] = [],
  onProgress?: (donePs: number, totalPs: number) => void,
): Promise<Result> {
  const chip = chipById(options.chip);
  const end = options.for === undefined ? USUAL_LENGTH : timeOption(options.for, "--for");
  if (end <= 0) throw new InputError(`--for needs a time above zero, not ${formatTime(end)}`);
  const firmware = loadFirmware(path, options);
  const hookups = hookupsOf(chip, firmware.model, options);
  const hookup = hookups.length === 1 ? hookups[0] : await tryOut(firmware, hookups, end, () => onProgress?.(0, end));

  const rig = new Rig(firmware, hookup, observers);
  const { session, device, master } = rig;
  device.ledger.note(
    `The ${firmware.model.name} ran at ${formatFrequency(firmware.hz)} for ${formatTime(end)} from its reset` +
      `${options.for === undefined ? "; --for sets another time" : ""}.`,
  );
  if (hookups.length > 1) device.ledger.note(`The bus is ${hookup.setup.bus.id}, going by the firmware's traffic.`);
  await inSlices(
    end,
    (time) => void rig.runTo(time),
    (time) => onProgress?.(time, end),
  );
  if (!master.waitsForEver) device.requireTransfers();
  session.finish();
  return device.result();
}
