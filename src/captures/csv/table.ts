import { type Bytes, Fault } from "../bytes.js";
import { unitScale } from "../decimal.js";
import { decodeText, scanText } from "../text.js";
import { Cells, LineScanner } from "./lines.js";

/** What stands above the rows of a table. */
export interface Table {
  readonly delimiter: string;
  /** The lines before the first row: titles, comments and the header. */
  readonly preamble: string;
  /** The line above the first row, as written, and its cells. Empty if there is none. */
  readonly headerLine: string;
  readonly header: readonly string[];
  /** Vivado's radix of each column. */
  readonly radices: readonly string[];
  readonly firstRow: readonly string[];
  /** The places of the header and of the first row in the text. */
  readonly headerOffset: number;
  readonly rowOffset: number;
}

/** Undefined if the text begins with nothing like a table. */
export async function findTable(text: Bytes): Promise<Table | undefined> {
  const finder = new TableFinder();
  await scanText(text, finder);
  return finder.table;
}

/** The channel names in sigrok's comment. */
export function commentedNames(preamble: string): string[] | undefined {
  const names = /; ?Channels \(\d+\/\d+\): ?(.*)/i.exec(preamble)?.[1].split(/[,;\t]/);
  return names?.map((name) => name.replaceAll('"', "").trim()).filter(Boolean);
}

const MAX_PREAMBLE_LINES = 5000;
const PREAMBLE_KEPT = 1 << 18;
const VALUE = /^([-+]?[.,]?\d[\w.,:+\- µμ]{0,40}|[xzhl]|true|false|high|low|[hb]?[\da-fxz]{1,40}h?)$/i;
const FIRST_VALUE = /^([-+]?[.,]?\d[\d.,]*(e[-+]?\d+)?( ?[mµμunp]?s)?|\d{4}-\d\d-\d\d[T ]\d\d:.*|[xz]|true|false)$/i;
const COMMENT = /^\s*"?(#|\/\/|; ?[a-z])/i;
/** The headers of what protocol decoders found, in Logic 1, Logic 2, Kingst VIS and DSView. */
const DECODER =
  /^"?(time ?\[\w+\]|name|id)"? ?[,;\t].{0,200}\b(analyzer name|decoded protocol|packet id|parity error|framing error|start_time|time ?\[ns\]"?[,;\t] ?"?\d+:)/i;

interface Line {
  readonly bytes: Buffer;
  readonly text: string;
  readonly offset: number;
}

/** The first row begins with a value, and has more of them or fits the line above. Its delimiter is the table's. */
class TableFinder extends LineScanner {
  done = false;
  table: Table | undefined;
  private preamble = "";
  private lines = 0;
  /** The last two lines that could be the header, and the last comment. */
  private above: Line[] = [];
  private comment: Line | undefined;

  override finish(bytes: Buffer, end: number, offset: number): void {
    super.finish(bytes, end, offset);
    const header = this.above.at(-1);
    if (!this.table && header && /^"?(time|sample|logic,|radix)/i.test(header.text) && /[,;\t]/.test(header.text)) {
      throw new Fault(header.offset, "this header has no rows under it");
    }
  }

  protected line(bytes: Buffer, start: number, end: number, offset: number): void {
    const line = { bytes: Buffer.from(bytes.subarray(start, end)), text: decodeText(bytes, start, end), offset };
    if (DECODER.test(line.text)) {
      throw new Fault(
        offset,
        "this table is a protocol decoder's results, which have no edges; export the channels' raw data as CSV instead",
      );
    }
    if (COMMENT.test(line.text)) this.comment = line;
    else if (/[^\s,;|"]/.test(line.text)) {
      const bare = line.text.replace(/"[^"]*"/g, "");
      const delimiter = ["\t", ";", "|", ","].find((one) => bare.includes(one)) ?? " ";
      const cells = cellsOf(line, delimiter);
      if (this.isRow(cells, delimiter)) this.table = this.tableFrom(cells, delimiter, offset);
      this.above = [...this.above.slice(-1), line];
    }
    if (this.preamble.length < PREAMBLE_KEPT) this.preamble += `${line.text}\n`;
    this.done = this.table !== undefined || ++this.lines >= MAX_PREAMBLE_LINES;
  }

  private isRow(cells: readonly string[], delimiter: string): boolean {
    if (cells.length < 2) return cells[0] === "0" || cells[0] === "1";
    if (cells[0].length > 80 || !FIRST_VALUE.test(cells[0])) return false;
    const above = this.above.at(-1);
    const isHeaded = above !== undefined && cellsOf(above, delimiter).length === cells.length;
    if (!isHeaded && cells.filter((cell) => VALUE.test(cell)).length < Math.max(2, cells.length / 3)) return false;
    // Some analysers' channels are named 0, 1, 2 ...
    return cells.join() !== commentedNames(this.preamble)?.join() || cells.length < 3;
  }

  private tableFrom(firstRow: string[], delimiter: string, rowOffset: number): Table {
    let line = this.above.at(-1);
    let header = line ? cellsOf(line, delimiter) : [];
    let radices: string[] = [];
    if (this.above.length === 2) {
      const upper = cellsOf(this.above[0], delimiter);
      const unit = header[0]?.replace(/^[[(]|[\])]$/g, "") ?? "";
      if (/^radix/i.test(header[0])) [line, header, radices] = [this.above[0], upper, header];
      else if (/^time$/i.test(upper[0]) && unitScale(unit) !== undefined) {
        [line, header] = [this.above[0], upper.with(0, `Time [${unit}]`)];
      }
    }
    // NumPy writes the header as a comment.
    if (header.length < firstRow.length && this.comment?.text.startsWith("#")) {
      const cells = cellsOf({ ...this.comment, bytes: this.comment.bytes.subarray(1) }, delimiter);
      if (cells.length === firstRow.length) [line, header] = [this.comment, cells];
    }
    const { preamble } = this;
    const headerOffset = line?.offset ?? rowOffset;
    return { delimiter, preamble, headerLine: line?.text ?? "", header, radices, firstRow, headerOffset, rowOffset };
  }
}

function cellsOf({ bytes, offset }: Line, delimiter: string): string[] {
  const cells = new Cells(delimiter);
  cells.split(bytes, 0, bytes.length, offset);
  const texts = cells.texts(bytes);
  // Between spaces, "Time [s]" is one heading.
  if (delimiter === " " && /^[[(]/.test(texts[1])) texts.splice(0, 2, texts[0] + texts[1]);
  return texts;
}
