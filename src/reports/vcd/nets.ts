import type { Net } from "../../kernel/net.js";
import type { Device } from "../../run/device.js";

export interface ShownNet {
  /** What a waveform calls it. */
  readonly name: string;
  /** What a rule's edges call it. */
  readonly pin: string;
  readonly net: Net;
}

/** Every net of a chip that a waveform shows: its pins in the datasheet's order, those behind a backpack, its LCD side. */
export function netsOf(device: Device): ShownNet[] {
  return [
    ...Object.entries(device.nets).map(([pin, net]) => ({ name: pin, pin, net })),
    ...Object.entries(device.port.innerNets ?? {}).map(([pin, net]) => ({ name: net.name, pin, net })),
    ...Object.entries(device.side?.nets ?? {}).map(([pin, net]) => ({ name: pin, pin, net })),
  ];
}
