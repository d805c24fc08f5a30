import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { generatedFiles } from "../scripts/generated.js";
import { root } from "./support/needs.js";

test("the chips' tables and diagrams, the schemas and the example waveforms are current (npm run generate)", async () => {
  const files = await generatedFiles();
  const stale = files.filter(([path, content]) => readFileSync(join(root, path), "utf8") !== content);
  expect(stale.map(([path]) => path)).toEqual([]);
  expect(files.length).toBeGreaterThan(20);
});
