import type { Output } from "../output.js";

const CAPACITY = 1 << 18;
/** Room for the longest line. */
const SPARE = 1 << 10;
/** A timestamp's last eight digits are worked out each time; those before them seldom change, and are kept. */
const LOW_SPAN = 1e8;

const [NEWLINE, HASH, ZERO, B, X, Z] = Buffer.from("\n#0bxz");

/** For each number below `count`, its four digits as one little-endian word. */
function digitWords(count: number, radix: number): Int32Array {
  return Int32Array.from({ length: count }, (_, number) => {
    let word = 0;
    for (let place = 0, rest = number; place < 4; place++, rest = (rest / radix) | 0) {
      word = (word << 8) | (ZERO + (rest % radix));
    }
    return word;
  });
}

const DECIMAL = digitWords(10_000, 10);
const BINARY = digitWords(16, 2);

/** Bytes that are written again and again. They are kept as words, to be copied four at a time. */
export class Piece {
  readonly length: number;
  readonly words: Int32Array;

  constructor(text: string) {
    const bytes = Buffer.from(`${text}\0\0\0`, "latin1");
    this.length = text.length;
    this.words = Int32Array.from({ length: bytes.length >> 2 }, (_, at) => bytes.readInt32LE(4 * at));
  }
}

/** The changes of a VCD file, put as bytes into one buffer. A timestamp is only written if something follows it. */
export class VcdBody {
  /** The time of the changes that come next. */
  time = 0;
  private stamped = -1;
  private readonly bytes = new Uint8Array(CAPACITY + SPARE);
  private readonly view = new DataView(this.bytes.buffer);
  private at = 0;
  private base = 0;
  /** "#" and the upper digits, which `base` stands for. */
  private readonly prefix = new DataView(new ArrayBuffer(12));
  private prefixLength = 0;

  constructor(private readonly output: Output) {}

  piece(piece: Piece): void {
    this.stamp();
    this.append(piece);
  }

  /** `tail` is the identifier with the line's end, and for a vector the space before it. */
  value(width: number, value: number, x: number, z: number, tail: Piece): void {
    this.stamp();
    const { bytes, view } = this;
    let at = this.at;
    let left = width;
    if (width > 1) bytes[at++] = B;
    for (const known = (x | z) === 0; left > 0 && (!known || left & 3); ) {
      left--;
      bytes[at++] = (x >> left) & 1 ? X : (z >> left) & 1 ? Z : ZERO + ((value >> left) & 1);
    }
    for (; left > 0; left -= 4, at += 4) view.setInt32(at, BINARY[(value >> (left - 4)) & 15], true);
    this.at = at;
    this.append(tail);
  }

  /** Writes the timestamp, unless it is there already. */
  stamp(): void {
    const { time, view, prefix } = this;
    if (time === this.stamped) return;
    this.stamped = time;
    if (time < LOW_SPAN) {
      this.append(new Piece(`#${time}\n`));
      return;
    }
    if (time - this.base >= LOW_SPAN) this.rebase(time);
    const low = (time - this.base) | 0;
    const upper = (low / 10_000) | 0;
    let at = this.at;
    view.setInt32(at, prefix.getInt32(0, true), true);
    view.setInt32(at + 4, prefix.getInt32(4, true), true);
    view.setInt32(at + 8, prefix.getInt32(8, true), true);
    at += this.prefixLength;
    view.setInt32(at, DECIMAL[upper], true);
    view.setInt32(at + 4, DECIMAL[low - upper * 10_000], true);
    this.bytes[at + 8] = NEWLINE;
    this.at = at + 9;
  }

  flush(): void {
    this.output.write(this.bytes.subarray(0, this.at));
    this.at = 0;
  }

  private append({ words, length }: Piece): void {
    const { view, at } = this;
    for (let i = 0; i < words.length; i++) view.setInt32(at + 4 * i, words[i], true);
    this.at = at + length;
    if (this.at >= CAPACITY) this.flush();
  }

  private rebase(time: number): void {
    this.base = time - (time % LOW_SPAN);
    const high = (this.base / LOW_SPAN) | 0;
    let digits = 1;
    for (let rest = high; rest >= 10; rest = (rest / 10) | 0) digits++;
    this.prefixLength = digits + 1;
    this.prefix.setUint8(0, HASH);
    for (let rest = high; digits > 0; rest = (rest / 10) | 0) this.prefix.setUint8(digits--, ZERO + (rest % 10));
  }
}
