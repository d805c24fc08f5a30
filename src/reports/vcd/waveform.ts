import type { Recorder } from "../../kernel/kernel.js";
import type { Net } from "../../kernel/net.js";
import type { Observer, Session } from "../../run/session.js";
import type { Output } from "../output.js";
import { Piece, VcdBody } from "./body.js";
import { saveFile } from "./gtkw.js";
import { headerText, identifier, plainNames, type Scope, shiftOf, type Variable } from "./header.js";
import { netsOf } from "./nets.js";
import { ChipTraces, NetTrace, TRANSFER_LENGTH, VIOLATION_LENGTH } from "./traces.js";

/** Streams a run into `vcd`. At its end `gtkw` gets a GTKWave save file, which must lie beside `vcdFileName`. */
export function waveformObserver(vcd: Output, gtkw: Output | undefined, vcdFileName: string): Observer {
  let dump: Dump;
  return {
    begin(session) {
      dump = new Dump(session, vcd);
      session.kernel.recorders.push(dump);
    },
    end(session) {
      dump.end(session.kernel.now);
      gtkw?.write(saveFile(session, dump.scopes, vcdFileName));
    },
  };
}

class Dump implements Recorder {
  readonly scopes: Scope[] = [];
  private readonly body: VcdBody;
  private readonly shift: number;
  private readonly nets: NetTrace[] = [];
  /** The first `changedCount` are the nets that changed in this time step. */
  private readonly changed: NetTrace[] = [];
  private changedCount = 0;
  private readonly chips: ChipTraces[] = [];
  private readonly ids = new Map<Net, string>();
  private idCount = 0;

  constructor(session: Session, output: Output) {
    for (const device of session.devices) {
      const pins = netsOf(device).map(({ name, net }) => this.declare(name, net));
      const ids = { transfer: this.nextId(), busy: this.nextId(), violation: this.nextId() };
      const widths = { transfer: 8 * TRANSFER_LENGTH, busy: 1, violation: 8 * VIOLATION_LENGTH };
      const kinds = ["transfer", "busy", "violation"] as const;
      const decoded = kinds.map((kind) => ({ name: kind, kind, id: ids[kind], width: widths[kind] }));
      this.chips.push(new ChipTraces(device, ids));
      this.scopes.push({ name: device.name, variables: [...pins, ...decoded] });
    }
    const names = plainNames(session.nets.map((net) => net.name));
    const variables = session.nets.map((net, at) => this.declare(names[at], net));
    if (variables.length > 0) this.scopes.push({ name: "bench", variables });
    output.write(headerText(session, this.scopes));
    this.shift = shiftOf(session);
    this.body = new VcdBody(output);
    this.body.time = session.kernel.now + this.shift;
    this.section("$dumpvars", () => this.record(session.kernel.now));
  }

  record(now: number): void {
    const { body, changed, chips } = this;
    for (let i = 0; i < chips.length; i++) if (chips[i].busyUntil < now) this.finishBusy(now);
    body.time = now + this.shift;
    if (chips.length > 0 && chips[0].afterGap) this.markGap();
    for (let i = 0; i < this.changedCount; i++) changed[i].record(body);
    this.changedCount = 0;
    for (let i = 0; i < chips.length; i++) chips[i].record(body, now);
  }

  end(now: number): void {
    this.record(now);
    this.body.close();
  }

  /** The end of an instruction is no event in the kernel, so it is written once a later time step comes. */
  private finishBusy(now: number): void {
    const { body, chips } = this;
    for (;;) {
      let first = chips[0];
      for (let i = 1; i < chips.length; i++) if (chips[i].busyUntil < first.busyUntil) first = chips[i];
      if (first.busyUntil >= now) return;
      body.time = first.busyUntil + this.shift;
      first.ready(body);
    }
  }

  /** So that a reader takes what follows as first values, not as edges. A recording has one chip. */
  private markGap(): void {
    const { body, nets, chips } = this;
    chips[0].afterGap = false;
    this.section("$dumpoff", () => {
      for (const net of nets) net.blank(body);
    });
    this.section("$dumpon", () => {
      for (const net of nets) net.record(body);
    });
  }

  private section(keyword: string, write: () => void): void {
    this.body.piece(new Piece(`${keyword}\n`));
    write();
    this.body.piece(new Piece("$end\n"));
  }

  /** A net that chips share has one identifier under all its names. */
  private declare(name: string, net: Net): Variable {
    let id = this.ids.get(net);
    if (id === undefined) {
      id = this.nextId();
      this.ids.set(net, id);
      const trace = new NetTrace(net, id);
      this.nets.push(trace);
      this.changed[this.changedCount++] = trace;
      net.watchers.push(() => {
        if (!trace.listed) this.changed[this.changedCount++] = trace;
        trace.listed = true;
      });
    }
    return { name, id, width: net.width, kind: "net" };
  }

  private nextId(): string {
    return identifier(this.idCount++);
  }
}
