// Installs what is missing and builds, so that `npm start` and `npm test` work straight after a clone.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

for (const folder of process.argv.includes("--peers") ? [".", "test/peers"] : ["."]) {
  if (changed(`${folder}/node_modules/.package-lock.json`) >= changed(`${folder}/package-lock.json`)) continue;
  execSync("npm ci --include=dev --ignore-scripts", { cwd: folder, stdio: "inherit" });
}
await import("./build.js");
