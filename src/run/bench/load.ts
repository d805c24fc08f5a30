import { readdirSync, statSync } from "node:fs";
import { createRequire, Module } from "node:module";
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

/**
 * Loads TypeScript through tsx. Its loader for ES modules starts a thread, which costs a third of a second, so that one
 * is kept for the files that cannot be required: those with a top-level await, or a package that is only for import.
 */
function importer(library: object): (file: string) => Promise<unknown> {
  const require = createRequire(import.meta.url);
  require("tsx/cjs/api").register();
  // A bench gets the copy of lcdbench that is already running, which spares tsx from compiling a second one.
  const entry = require.resolve("lcdbench");
  require.cache[entry] = Object.assign(new Module(entry), { exports: { ...library }, loaded: true });
  let hooked = false;
  const load = async (path: string): Promise<unknown> => {
    try {
      return require(path);
    } catch {
      if (!hooked) (await import("tsx/esm/api")).register();
      hooked = true;
      return import(pathToFileURL(path).href);
    }
  };
  return (file) =>
    load(resolve(file)).catch((error: unknown) => {
      const message = messageOf(error).split("\nRequire stack")[0];
      const missing = /Cannot find (package|module) 'lcdbench'/.test(message);
      throw new InputError(
        `cannot load ${file}: ${message}${missing ? "\nInstall lcdbench in the bench's own project." : ""}`,
      );
    });
}

/** Every bench that these files and folders export, by default or by name, alone or in an array. */
export async function loadBenches(paths: readonly string[], library: object): Promise<LoadedBench[]> {
  const found = paths.map(filesAt);
  process.setSourceMapsEnabled(true);
  const importFile = importer(library);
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
