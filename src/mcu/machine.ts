import type { Engine } from "../kernel/engine.js";
import { InputError } from "../kernel/errors.js";
import type { Kernel } from "../kernel/kernel.js";
import type { Net } from "../kernel/net.js";
import { hex } from "../kernel/text.js";
import { formatTime, SECOND } from "../kernel/time.js";
import { type Program, type Site, siteText } from "../timing/finding.js";
import { functionAt, type Image } from "./image/image.js";
import { Pads } from "./pads.js";

/** Edges and reads whose instruction is remembered. A finding looks back over an I2C byte at the most. */
const HISTORY = 256;

/** How an MCU counts time. A tick is the part of an instruction cycle on which its edges and samples fall. */
export interface Clocking {
  readonly cycleHz: number;
  readonly cycleName: string;
  readonly ticksPerCycle: number;
  /** The tick of an instruction, counted from its start, at which it may first have to do with a pin. */
  readonly lead: number;
}

export interface MachineListener {
  /** Once for each thing that the firmware uses and the model lacks. */
  unmodelled(text: string): void;
  /** Once for each thing that the firmware does which is surely not meant. */
  suspect(text: string): void;
  /** Once for each assumption about the board that the firmware has come to depend on. */
  note(text: string): void;
  /** The firmware has set a wire that has been high ever since reset, and so made no edge. */
  raised(net: Net): void;
}

/**
 * What every MCU shares. Its CPU runs a little ahead of the kernel: whatever it does to a pin becomes a timed event, and
 * it stops before any instruction that could sample a pin after the next event. So each edge and each sample has its
 * own exact time, and code that leaves the pins alone costs the kernel nothing.
 */
export abstract class Machine implements Engine, Program {
  readonly cycleHz: number;
  readonly cycleName: string;
  readonly pads: Pads;
  readonly listeners: MachineListener[] = [];
  /** The time up to which the CPU may run, as a tick, and as the first cycle at which no instruction may start. */
  protected horizonTick = 0;
  protected limit = 0;
  private horizon = 0;
  private readonly tickHz: number;
  private readonly said = new Set<string>();
  private readonly times = new Float64Array(HISTORY).fill(Number.POSITIVE_INFINITY);
  private readonly addresses = new Int32Array(HISTORY);
  private newest = 0;

  constructor(
    readonly kernel: Kernel,
    readonly name: string,
    private readonly image: Image,
    private readonly clocking: Clocking,
  ) {
    ({ cycleHz: this.cycleHz, cycleName: this.cycleName } = clocking);
    this.tickHz = clocking.cycleHz * clocking.ticksPerCycle;
    this.pads = new Pads(name);
  }

  /** The byte address of the instruction that is running. */
  abstract get address(): number;

  /** Gives the pins their state after reset. Call it once they are all connected. */
  abstract reset(): void;

  /** Runs the instructions that start before `limit`, which each of them may lower. */
  protected abstract execute(): void;

  run(until: number, interrupted: () => boolean): void {
    const { kernel } = this;
    kernel.settle();
    while (kernel.now < until && !interrupted()) {
      const time = Math.min(until, kernel.nextEvent);
      this.aim(time, Math.floor(((time + 0.5) / SECOND) * this.tickHz));
      this.execute();
      kernel.advanceTo(this.horizon);
      kernel.settle();
    }
  }

  /** Rounds each time by itself, so that a period which is no whole number of picoseconds cannot drift. */
  timeOf(tick: number): number {
    const { tickHz } = this;
    const seconds = Math.floor(tick / tickHz);
    return seconds * SECOND + Math.round(((tick - seconds * tickHz) * SECOND) / tickHz);
  }

  /** Runs `action` at `tick`, as the doing of the instruction at `address`. */
  schedule(tick: number, action: () => void, address = this.address): void {
    const time = this.timeOf(tick);
    this.kernel.at(time, () => {
      this.remember(address);
      action();
    });
    if (time < this.horizon) this.aim(time, tick);
  }

  /** Brings the kernel to `tick`, at which the running instruction samples pins. */
  catchUp(tick: number): void {
    this.kernel.advanceTo(Math.min(this.timeOf(tick), this.horizon));
    this.kernel.settle();
    this.remember(this.address);
  }

  siteAt(time: number): Site | undefined {
    for (let age = 0; age < HISTORY; age++) {
      const at = (this.newest - age) & (HISTORY - 1);
      if (this.times[at] <= time) return this.site(this.addresses[at]);
    }
    return undefined;
  }

  site(address = this.address): Site {
    const name = functionAt(this.image, address);
    return name === undefined ? { address } : { address, function: name };
  }

  /** `what` follows "the firmware uses", and `instead` says what the run does without it. */
  unmodelled(what: string, instead: string): void {
    if (!this.isNew(what)) return;
    this.remember(this.address);
    const text = `the firmware uses ${what}, which is not modelled: ${instead}`;
    for (const listener of this.listeners) listener.unmodelled(text);
  }

  suspect(text: string): void {
    if (!this.isNew(text)) return;
    this.remember(this.address);
    for (const listener of this.listeners) listener.suspect(text);
  }

  note(text: string): void {
    if (this.isNew(text)) for (const listener of this.listeners) listener.note(text);
  }

  /** The error for an instruction that cannot run. `opcode` is undefined where the file puts nothing. */
  protected crash(tick: number, opcode?: string): InputError {
    const when = `after ${formatTime(this.timeOf(tick))}`;
    const doubt = `is ${this.image.path} built for the ${this.name}?`;
    if (opcode) return new InputError(`${when}, illegal opcode ${opcode} ${siteText(this.site())}; ${doubt}`);
    const causes = "did main() return, or the stack overflow, or an interrupt come that has no handler?";
    return new InputError(
      `${when}, the firmware ran off the end of its program, to ${hex(this.address, 4)}: ${causes} Or ${doubt}`,
    );
  }

  private aim(time: number, tick: number): void {
    const { lead, ticksPerCycle } = this.clocking;
    this.horizon = time;
    this.horizonTick = tick;
    this.limit = Math.floor((tick - lead) / ticksPerCycle) + 1;
  }

  private remember(address: number): void {
    this.newest = (this.newest + 1) & (HISTORY - 1);
    this.times[this.newest] = this.kernel.now;
    this.addresses[this.newest] = address;
  }

  private isNew(text: string): boolean {
    return !this.said.has(text) && !!this.said.add(text);
  }
}
