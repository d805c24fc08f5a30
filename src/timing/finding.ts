import { formatFrequency, formatTime, NS, SECOND } from "../kernel/time.js";
import { decidingPeriod } from "./judge.js";
import type { Rule } from "./limit.js";

export interface Finding {
  rule: string;
  severity: "error" | "warning";
  /** The recording is too coarse to tell. */
  unresolved?: true;
  /** When the measured interval ended. */
  timeNs: number;
  measuredNs?: number;
  limitNs?: number;
  /** The firmware's instruction that made the edge or the read, as a byte address. */
  address?: number;
  function?: string;
  /** Lines: what happened, then where it applies the transfer that it hit, the place in the firmware, and the fix. */
  message: string;
}

/** Where in a firmware an edge came from. */
export interface Site {
  readonly address: number;
  readonly function?: string;
}

/** The MCU that makes the edges, if one does. */
export interface Program {
  /** Instruction cycles a second, in which a fix is counted. */
  readonly cycleHz: number;
  /** How to name one: "cycle at 16 MHz". */
  readonly cycleName: string;
  siteAt(time: number): Site | undefined;
}

/** A measurement that did not pass. */
export interface Miss {
  readonly at: number;
  readonly measured: number;
  readonly limit: number;
  /** The limit is a maximum. */
  readonly upper: boolean;
  readonly unresolved: boolean;
  /** In place of the rule's own words. */
  readonly wording?: Wording;
}

export interface Wording {
  readonly what: string;
  readonly fix?: string;
}

export const toNs = (ps: number): number => Math.round(ps) / NS;

export function missText(rule: Rule, miss: Miss, conditions: string): string {
  const { at, measured, limit, upper } = miss;
  const need = `${upper ? "the most allowed is" : "needs"} ${formatTime(limit)}`;
  const basis = rule.basis === "datasheet" ? "" : rule.basis === "user" ? ", your limit" : ", inferred";
  const what = miss.wording?.what ?? rule.what;
  return `${what} for ${formatTime(Math.round(measured))} at ${formatTime(at)}; ${need} (${conditions}${basis})`;
}

export function adviceText(rule: Rule, miss: Miss, period: number, program?: Program): string {
  if (miss.unresolved) {
    const rate = formatFrequency(roundedUp(SECOND / decidingPeriod(miss.measured, miss.limit, period)));
    return `each edge is uncertain by ${formatTime(Math.round(period))}: sample at ${rate} or faster to decide it`;
  }
  const shortfall = Math.round(Math.abs(miss.limit - miss.measured));
  if (miss.upper) return `that is ${formatTime(shortfall)} too late`;
  const advice = (miss.wording?.fix ?? rule.fix ?? "wait {} longer").replace("{}", formatTime(shortfall));
  if (!program) return advice;
  // Edge times are rounded to a picosecond, which must not cost a cycle.
  const cycles = Math.max(1, Math.ceil(((shortfall - 1) * program.cycleHz) / SECOND));
  return `${advice}: ${cycles} more ${cycles === 1 ? program.cycleName : program.cycleName.replace("cycle", "cycles")}`;
}

export function siteText(site: Site): string {
  const address = `0x${site.address.toString(16).padStart(4, "0")}`;
  return site.function ? `at ${address} in ${site.function}` : `at ${address} in the firmware`;
}

/** Up to three significant digits. */
function roundedUp(value: number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 2);
  return Math.ceil(value / unit - 1e-9) * unit;
}
