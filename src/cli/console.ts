import picocolors from "picocolors";
import type { Colors } from "picocolors/types.js";
import type { Output } from "../reports/output.js";

export const stdout: Output = { write: (data) => void process.stdout.write(data) };
export const stderr: Output = { write: (data) => void process.stderr.write(data) };

/** Only on a terminal, and never with NO_COLOR. */
export function terminalColors(): Colors {
  const { env } = process;
  return picocolors.createColors(process.stdout.isTTY === true && !env.NO_COLOR && env.TERM !== "dumb");
}

export function asJson(value: unknown): string {
  // JSON leaves these as they are, and a terminal would obey them.
  const escaped = JSON.stringify(value, undefined, 2).replace(
    /[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g,
    (code) => `\\u${code.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return `${escaped}\n`;
}

const QUIET_MS = 500;
const REDRAW_MS = 100;

/** Runs a job with a progress line on standard error, if that is a terminal and the job takes a while. */
export async function withProgress<T>(job: (show?: (text: () => string) => void) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY) return job();
  let next = performance.now() + QUIET_MS;
  let shown = false;
  try {
    return await job((text) => {
      if (performance.now() < next) return;
      next = performance.now() + REDRAW_MS;
      shown = true;
      stderr.write(`\r\x1b[K${text()}`);
    });
  } finally {
    if (shown) stderr.write("\r\x1b[K");
  }
}
