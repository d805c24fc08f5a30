import type { Result } from "../run/result.js";
import type { Finding } from "../timing/finding.js";
import { printableLines } from "./text.js";

export type Label = "FAIL" | "UNRESOLVED" | "WARN" | "WAIVED";

/** The findings of one rule and kind, folded into the worst of them. */
export interface Fold {
  readonly label: Label;
  readonly rule: string;
  /** Printable. */
  readonly lines: string[];
}

const ORDER: readonly Label[] = ["FAIL", "UNRESOLVED", "WAIVED", "WARN"];

function shortfall({ measuredNs = 0, limitNs = 0 }: Finding): number {
  return Math.abs(measuredNs - limitNs);
}

/** Failures first. Findings that are not a measurement fold only with those that say the same thing. */
export function foldedFindings(result: Result): Fold[] {
  const folds = result.rules.flatMap((rule) => {
    const own = result.findings.filter((finding) => finding.rule === rule.id);
    const failures = rule.waived && rule.failed > 0;
    const kinds: [Label, number, Finding[]][] = [
      ["FAIL", rule.failed, own.filter((one) => one.severity === "error")],
      ["UNRESOLVED", rule.unresolved, own.filter((one) => one.unresolved)],
      [
        failures ? "WAIVED" : "WARN",
        rule.warned + (failures ? rule.failed : 0),
        own.filter((one) => one.severity === "warning" && !one.unresolved),
      ],
    ];
    return kinds.flatMap(([label, count, findings]) => {
      const shown = distinct(findings);
      return shown.map((finding, at) => {
        const more = at === shown.length - 1 ? count - shown.length : 0;
        return { label, rule: rule.id, lines: linesOf(finding, more) };
      });
    });
  });
  return folds.sort((a, b) => ORDER.indexOf(a.label) - ORDER.indexOf(b.label));
}

function distinct(findings: readonly Finding[]): Finding[] {
  const worst = new Map<string, Finding>();
  for (const finding of findings) {
    const kind =
      finding.measuredNs === undefined ? finding.message.split("\n")[0].replace(/^at .*?, |0x\w+|[\d.]+/g, "") : "";
    const other = worst.get(kind);
    if (!other || shortfall(finding) > shortfall(other)) worst.set(kind, finding);
  }
  return [...worst.values()];
}

function linesOf(finding: Finding, more: number): string[] {
  const lines = printableLines(finding.message).split("\n");
  if (more === 0) return lines;
  const hit = lines.findIndex((line) => /^(while|during) /.test(line));
  const others = `${more} more like it`;
  return hit < 0 ? [...lines, others] : lines.with(hit, `${lines[hit]}; ${others}`);
}

/** A fold as the terminal, JUnit and the matchers print it. */
export function foldText({ label, rule, lines }: Fold, paint: (label: string) => string = (text) => text): string {
  return `${paint(label)} ${rule}  ${lines.join(`\n${" ".repeat(label.length + 1)}`)}`;
}
