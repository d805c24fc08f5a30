import { basename } from "node:path";
import { InputError } from "../kernel/errors.js";
import type { HtmlReport } from "../reports/html/page.js";
import type { JunitRun } from "../reports/junit.js";
import { type Output, Outputs } from "../reports/output.js";
import type { ScreenWriter } from "../reports/screen-file.js";
import { logObserver } from "../reports/terminal/log.js";
import type { Observer } from "../run/session.js";
import { asJson, stderr, stdout } from "./console.js";
import type { ReportFlags } from "./options.js";

/** Report files that vanish if the process ends before they are published. */
export function guardedOutputs(inputs: readonly (string | undefined)[]): Outputs {
  const outputs = new Outputs(inputs.filter((path) => path !== undefined));
  process.on("exit", () => outputs.discard());
  return outputs;
}

/** The reports that one command was asked for. Each module is loaded only if it is needed. */
export class Reports {
  /** Where the terminal report goes: nowhere, if another report has standard output. */
  readonly terminal: Output;
  private readonly files: Partial<Record<"json" | "junit" | "html" | "screen", Output>> = {};
  private html: HtmlReport | undefined;
  private screenWriter: ScreenWriter | undefined;

  constructor(
    private readonly flags: ReportFlags,
    readonly outputs: Outputs,
  ) {
    const piped = (["json", "junit", "html", "vcd"] as const).filter((kind) => flags[kind] === "-");
    if (piped.length > 1) throw new InputError(`--${piped.join(" and --")} cannot both go to standard output`);
    this.terminal = piped.length > 0 ? { write() {} } : stdout;
  }

  async open(): Promise<void> {
    const { flags } = this;
    if (flags.screen !== undefined)
      this.screenWriter = (await import("../reports/screen-file.js")).screenWriterFor(flags.screen);
    if (flags.html !== undefined) this.html = new (await import("../reports/html/page.js")).HtmlReport();
    for (const kind of ["json", "junit", "html", "screen"] as const) {
      if (flags[kind] !== undefined) this.files[kind] = this.output(flags[kind]);
    }
  }

  /** What has to follow the next run as it goes. */
  async observers(vcd: string | undefined): Promise<Observer[]> {
    const observers = this.html ? [this.html.observer()] : [];
    if (this.flags.log) observers.push(logObserver(this.terminal === stdout ? stdout : stderr));
    if (vcd === undefined) return observers;
    const { waveformObserver } = await import("../reports/vcd/waveform.js");
    const beside = vcd === "-" || vcd.startsWith("/dev/") ? undefined : `${vcd.replace(/\.vcd$/i, "")}.gtkw`;
    const waveform = this.output(vcd);
    return [
      ...observers,
      waveformObserver(waveform, beside === undefined ? undefined : this.output(beside), basename(vcd)),
    ];
  }

  /** Writes the files. What goes to standard output comes last, so that a closed pipe costs none of them. */
  async finish(runs: readonly JunitRun[], json: unknown): Promise<void> {
    const { files, flags, html, screenWriter } = this;
    const screen = runs.at(-1)?.results[0]?.screen;
    const contents: [Output | undefined, string | Uint8Array | undefined][] = [
      [files.json, files.json && asJson(json)],
      [files.junit, files.junit && (await import("../reports/junit.js")).junitXml(runs, flags.strict ?? false)],
      [files.html, html?.page(runs)],
      [files.screen, screen && (await screenWriter?.(screen))],
    ];
    if (files.screen && !screen) throw new InputError("--screen needs a chip, and the bench has none");
    for (const [output, content = ""] of contents) if (output !== stdout) output?.write(content);
    this.outputs.publish();
    for (const [output, content = ""] of contents) if (output === stdout) output.write(content);
  }

  private output(path: string): Output {
    return path === "-" ? stdout : this.outputs.open(path);
  }
}
