// Reads VCD with vcd-stream, which shares no code with lcdbench.
import { createRequire } from "node:module";
import { join } from "node:path";
import { root } from "../support/needs.js";

export const VCD_STREAM = join(root, "test/peers/node_modules/vcd-stream");

const SCALARS = { 14: "0", 15: "1", 16: "x", 17: "x", 18: "z", 19: "z" };

/** Each variable's changes, as [picoseconds, value] by its full name. A value is a number, or its bits if some are x or z. */
export async function changesIn(text) {
  const require = createRequire(import.meta.url);
  const wasmBinary = require("node:fs").readFileSync(join(VCD_STREAM, "out/vcd.wasm"));
  const wasm = await require(join(VCD_STREAM, "out/vcd.js"))({ wasmBinary });
  const parser = await require(join(VCD_STREAM, "lib/web-vcd-parser.js"))(wasm);
  const byId = {};
  parser.change.any((id, time, command, value, mask) => {
    byId[id] ??= [];
    byId[id].push([Number(time), SCALARS[command] ?? { value, mask }]);
  });
  for (let at = 0; at < text.length; at += 4096) parser.write(Buffer.from(text.slice(at, at + 4096), "latin1"));
  await new Promise((resolve) => parser.end(resolve));
  const changes = {};
  for (const scope of parser.info.wires.body) {
    for (const { name, link, size } of scope.body) {
      const all = (byId[link] ?? []).map(([time, value]) => [time, plain(value, size)]);
      changes[`${scope.name}.${name.replace(/\s*\[.*/, "")}`] = all;
    }
  }
  return changes;
}

function plain(given, size) {
  if (typeof given === "string") return /[01]/.test(given) ? Number(given) : given;
  const { value, mask } = given;
  if (size > 30) return mask ? "" : Buffer.from(value.toString(16), "hex").toString("latin1");
  if (!mask) return Number(value);
  const bit = (at) => "01xz"[Number((value >> at) & 1n) + 2 * Number((mask >> at) & 1n)];
  return Array.from({ length: size }, (_, at) => bit(BigInt(size - 1 - at))).join("");
}
