import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { CLI } from "./support/cli.js";
import { root, scratch } from "./support/needs.js";

const PAGES = [
  "README.md",
  ...readdirSync(join(root, "docs"), { recursive: true }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith(".md"));

/** A copy of the checkout made of links, with lcdbench installed in it, so that an example can write where it likes. */
function playground() {
  const folder = scratch();
  for (const name of ["waveforms", "node_modules"]) mkdirSync(join(folder, name));
  for (const name of ["benches", "docs", "schema", "waveforms/examples", "node_modules/vitest"]) {
    symlinkSync(join(root, name), join(folder, name));
  }
  symlinkSync(root, join(folder, "node_modules", "lcdbench"));
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  return folder;
}

function run(command, cwd) {
  const script = `lcdbench() { '${process.execPath}' '${CLI}' "$@"; }\n${command.replace("npx lcdbench", "lcdbench")}`;
  const { status, stdout, stderr } = spawnSync("bash", ["-c", script], { cwd, encoding: "utf8" });
  expect(status, `${command}\n${stdout}${stderr}`).toBe(Number(/# exits (\d)/.exec(command)?.[1] ?? 0));
  return stdout + stderr;
}

function runCode(code, cwd) {
  const name = code.includes('from "vitest"') ? "example.test.ts" : "example.ts";
  writeFileSync(join(cwd, name), code);
  const tool = (path) => `'${process.execPath}' '${join(root, "node_modules", path)}'`;
  const types = `--typeRoots '${join(root, "node_modules", "@types")}' --types node`;
  run(`${tool("typescript/bin/tsc")} --noEmit --strict --skipLibCheck --module nodenext ${types} ${name}`, cwd);
  if (name === "example.test.ts") return run(`${tool("vitest/vitest.mjs")} run ${name}`, cwd);
  return run(
    code.includes("export default")
      ? `npx lcdbench run ${name} # ${/exits \d/.exec(code)}`
      : `${tool("tsx/dist/cli.mjs")} ${name}`,
    cwd,
  );
}

describe.each(PAGES)("%s", (page) => {
  const text = readFileSync(join(root, page), "utf8");
  const blocks = [...text.matchAll(/^```(\w+)(?: (\S+))?\n(.*?)^```$/gms)].map(([, kind, name, body]) => ({
    kind,
    name,
    body,
  }));

  // A ```json block with a file name is saved for the commands after it, and a ```console block is what the last one printed.
  test("has links, commands and examples that work", () => {
    const links = [...text.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, link]) => link);
    expect(links.filter((link) => !existsSync(join(root, dirname(page), link)))).toEqual([]);

    const cwd = playground();
    const ci = readFileSync(join(root, ".ci", "run"), "utf8") + readFileSync(join(root, ".ci", "install"), "utf8");
    let printed = "";
    for (const { kind, name, body } of blocks) {
      const lines = body.replaceAll("\\\n", " ").trimEnd().split("\n");
      if (kind === "json") writeFileSync(join(cwd, name ?? "unnamed.json"), JSON.stringify(JSON.parse(body)));
      if (kind === "ts") printed = runCode(body, cwd);
      if (kind === "console") for (const line of lines.filter((one) => one !== "...")) expect(printed).toContain(line);
      if (kind !== "sh") continue;
      for (const line of lines) {
        // The project's own scripts cannot run inside its tests; CI runs them.
        if (line.startsWith("npm ")) expect(ci).toContain(line.replace(/\s*#.*| (--|\.\.\/|git\+).*/g, ""));
        else printed = run(line, cwd);
      }
    }
  });
});
