import { MS } from "../../kernel/time.js";
import type { Machine } from "../../mcu/machine.js";
import { siteText } from "../../timing/finding.js";
import type { Device, Master } from "../device.js";
import { BusyWait } from "./busy-wait.js";

const STUCK = 100 * MS;

/** An MCU as the master of one chip: it gives findings their place in the program, and adds findings of its own. */
export class McuMaster implements Master {
  private readonly busyWait: BusyWait;
  private readonly unmodelled: string[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly device: Device,
    /** What was assumed about the wiring. */
    private readonly assumptions: readonly string[] = [],
  ) {
    const { ledger, nets, port } = device;
    device.master = this;
    ledger.program = machine;
    for (const text of assumptions) ledger.note(text);
    for (const { name, optionalWires = 0 } of device.setup.bus.pins) {
      // The chip pulls up the data lines that a 4-bit board leaves open.
      const open = optionalWires & ~machine.pads.wiresOf(nets[name]);
      if (open) nets[name].driver("pull-up").pull(open);
    }
    this.busyWait = new BusyWait(device);
    machine.listeners.push({
      note: (text) => ledger.note(text),
      suspect: (text) => {
        this.unmodelled.push(`T${text.slice(1)}.`);
        this.warn("protocol.firmware", text);
      },
      raised(net) {
        if (net === nets.E) port.adoptStrobe?.(machine.kernel.now);
      },
      unmodelled: (text) => {
        const sentence = `T${text.slice(1)}.`;
        this.unmodelled.push(sentence);
        this.warn("protocol.peripheral", text);
        // The ledger keeps only a rule's first findings.
        if (!ledger.findings().some(({ message }) => message.includes(text))) ledger.note(sentence);
      },
    });
  }

  get waitsForEver(): boolean {
    return this.busyWait.verdict(this.machine.kernel.now) !== undefined;
  }

  finish(): void {
    const wait = this.busyWait.verdict(this.machine.kernel.now);
    if (wait) this.device.ledger.report("busy", wait.at, wait.text);
    else if (this.machine.kernel.now - (this.device.port.openSince ?? Number.NaN) > STUCK) {
      this.warn("protocol.firmware", "the strobe has been active for over 100 ms; has a peripheral taken its pin?");
    }
  }

  /** A warning that belongs to no transfer. */
  private warn(rule: string, text: string): void {
    const { ledger } = this.device;
    const { waiting } = ledger;
    ledger.report(rule, this.machine.kernel.now, text);
    if (!waiting) ledger.attribute();
  }

  excuses(): string[] {
    const { machine } = this;
    const wait = this.busyWait.verdict(machine.kernel.now);
    return [
      ...this.unmodelled,
      ...this.assumptions,
      `The run ended ${siteText(machine.site())}${wait ? `: ${wait.text}` : "."}`,
    ];
  }
}
