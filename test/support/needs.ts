import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** A path in the reference material, which lies beside the checkout. */
export const shared = (...parts) => join(root, "..", "shared", ...parts);

/**
 * Skips the test, with its reason, unless each thing is here: "shared", an absolute path or a command.
 * `.ci/run` sets LCDBENCH_NO_SKIP, which turns the skip into a failure.
 */
export function needs(context, ...things) {
  for (const thing of things) {
    if (isHere(thing)) continue;
    const reason = `needs ${thing === "shared" ? "the reference material in ../shared" : thing}`;
    if (process.env.LCDBENCH_NO_SKIP) throw new Error(reason);
    context.skip(reason);
  }
}

function isHere(thing) {
  if (thing === "shared") return existsSync(shared("captures"));
  if (thing.startsWith("/")) return existsSync(thing);
  return spawnSync("sh", ["-c", 'command -v "$0"', thing]).status === 0;
}

/** A folder that is removed when the running test ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "lcdbench-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
