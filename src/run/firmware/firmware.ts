import { InputError } from "../../kernel/errors.js";
import type { Duration } from "../../kernel/time.js";
import type { Result } from "../result.js";
import type { Observer } from "../session.js";
import type { ChipOptions } from "../setup.js";
import type { WiringOptions } from "../wiring.js";

export interface FirmwareOptions extends ChipOptions, WiringOptions {
  readonly chip: string;
  readonly mcu?: string;
  readonly clock?: number | string;
  readonly for?: Duration | string;
}

export async function runFirmware(
  path: string,
  _options: FirmwareOptions,
  _observers: readonly Observer[] = [],
  _onProgress?: (donePs: number, totalPs: number) => void,
): Promise<Result> {
  throw new InputError(`cannot run ${path}: no MCU is modelled yet`);
}
