export type Verdict = "pass" | "unresolved" | "fail";

/**
 * Judges a measurement that is `slack` inside its limit, when each edge is uncertain by the sample `period`.
 * In simulated time the period is 0, so a time exactly at its limit passes and nothing is unresolved.
 */
export function judge(slack: number, period: number): Verdict {
  // A period is seldom a whole number of picoseconds; the margin keeps the rounding of it from deciding.
  const doubt = period > 0 ? period - 0.01 : 0;
  if (slack >= doubt) return "pass";
  return -slack >= doubt ? "fail" : "unresolved";
}

/** Undoes the rounding of timestamps: in a sampled recording every interval is a whole number of periods. */
export function onGrid(measured: number, period: number): number {
  if (period === 0) return measured;
  const samples = Math.round(measured / period);
  return Math.abs(measured - samples * period) <= Math.min(period / 20, 1000) ? samples * period : measured;
}

/**
 * The longest sample period that would decide an unresolved measurement.
 * One of a sample or less says nothing of the true time, so the limit itself has to be resolved.
 */
export function decidingPeriod(measured: number, limit: number, period: number): number {
  const slack = Math.abs(measured - limit);
  const needed = measured <= period && limit > 0 ? Math.min(slack, limit) : slack;
  return needed > 0 ? needed : Math.min(1000, period / 10);
}
