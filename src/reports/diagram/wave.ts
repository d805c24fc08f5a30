import { printable } from "../text.js";

/** A row of WaveJSON. A character of `wave` or `node` is a column. */
export interface Lane {
  name?: string;
  wave?: string;
  data?: string[];
  node?: string;
}

export interface WaveJson {
  signal: (Lane | [group: string, ...lanes: Lane[]])[];
  edge: string[];
  head?: { text: string };
  config: { skin: "narrow" | "narrower"; marks: false; arcFontSize: number };
}

/** WaveDrom takes `<b>` and the like in any text for markup, and has no escape for them. */
export function waveText(text: string): string {
  return printable(text).replaceAll("<", "‹");
}

export type Point = readonly [lane: Lane, column: number];

/** The lines between points of a diagram. */
export class Arcs {
  readonly edges: string[] = [];
  private code = "A".charCodeAt(0);

  /** `shape` is WaveDrom's: "-" for a line, "<->" for an arrow both ways. */
  join(from: Point, shape: string, to: Point, label = ""): void {
    this.edges.push(`${this.node(from)}${shape}${this.node(to)} ${waveText(label)}`.trim());
  }

  private node([lane, column]: Point): string {
    const nodes = (lane.node ?? "").padEnd(column + 1, ".");
    if (nodes[column] !== ".") return nodes[column];
    const name = this.nextName();
    lane.node = nodes.slice(0, column) + name + nodes.slice(column + 1);
    return name;
  }

  /** A node's name is one character, and only a capital is not drawn. Past Z come those of other alphabets. */
  private nextName(): string {
    for (;;) {
      const name = String.fromCharCode(this.code++);
      if (name !== name.toLowerCase()) return name;
    }
  }
}
