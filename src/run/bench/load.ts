import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { fileError, InputError, messageOf } from "../../kernel/errors.js";
import type { RunnableBench } from "./bench.js";

export interface LoadedBench {
  readonly file: string;
  readonly bench: RunnableBench;
}

const SCRIPT = /(?<!\.d|\.test|\.spec|\.config)\.[cm]?[jt]s$/;

function scriptsIn(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.flatMap((entry) => {
    if (entry.name === "node_modules" || entry.name.startsWith(".")) return [];
    if (entry.isDirectory()) return scriptsIn(join(folder, entry.name));
    return SCRIPT.test(entry.name) ? [join(folder, entry.name)] : [];
  });
}

/** A file itself; in a folder, the files named *.bench.ts or *.bench.js, or if there are none, every script. */
function filesAt(path: string): string[] {
  try {
    if (!statSync(path).isDirectory()) return [path];
    const scripts = scriptsIn(path);
    const named = scripts.filter((file) => /\.bench\.\w+$/.test(file));
    return named.length > 0 ? named : scripts;
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** Goes by shape, since the file may have imported another copy of lcdbench. A CommonJS file nests its default export. */
function benchesIn(value: unknown, depth = 0): RunnableBench[] {
  if (typeof value !== "object" || value === null || depth > 3) return [];
  const { name, run } = value as Partial<RunnableBench>;
  if (typeof name === "string" && typeof run === "function") return [value as RunnableBench];
  return Object.values(value).flatMap((inner) => benchesIn(inner, depth + 1));
}

async function importFile(file: string): Promise<unknown> {
  try {
    return await import(pathToFileURL(resolve(file)).href);
  } catch (error) {
    const message = messageOf(error).split("\nRequire stack")[0];
    const hint = /Cannot find (package|module) 'lcdbench'/.test(message)
      ? "\nInstall lcdbench in the bench's own project."
      : "";
    throw new InputError(`cannot load ${file}: ${message}${hint}`);
  }
}

/** Every bench that these files and folders export, by default or by name, alone or in an array. */
export async function loadBenches(paths: readonly string[]): Promise<LoadedBench[]> {
  const found = paths.map(filesAt);
  process.setSourceMapsEnabled(true);
  const [esm, cjs] = await Promise.all([import("tsx/esm/api"), import("tsx/cjs/api")]);
  esm.register();
  cjs.register();
  const loaded = new Map<RunnableBench, LoadedBench>();
  for (const [at, files] of found.entries()) {
    let count = 0;
    for (const file of files) {
      for (const bench of benchesIn(await importFile(file))) {
        loaded.set(bench, { file, bench });
        count++;
      }
    }
    if (count === 0)
      throw new InputError(
        `${paths[at]} exports no bench; write: export default bench("name", async (sim) => { ... })`,
      );
  }
  return [...loaded.values()];
}
