import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { root } from "./needs.js";

/** `npm test` builds it first. */
export const CLI = join(root, "dist", "cli.cjs");

export function lcdbench(args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    encoding: "utf8",
    cwd: root,
    maxBuffer: 1 << 28,
    ...options,
  });
  return { status, stdout, stderr };
}
