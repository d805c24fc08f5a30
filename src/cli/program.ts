import { Command } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { printableLines } from "../reports/text.js";
import { checkCommand, firmwareCommand } from "./judge.js";
import { chipsCommand, limitsCommand, signalsCommand } from "./listings.js";
import { runCommand } from "./run.js";

const AFTER = `
Exit status: 0 no rule failed, 1 a rule or a bench failed, 2 the input or the options are unusable.

Example:
  lcdbench check capture.sr --chip hd44780u`;

export function createProgram(): Command {
  const program = new Command("lcdbench")
    .description("Checks an LCD driver's timing against the controller's datasheet, and shows what the screen does.")
    .version(manifest.version)
    .configureOutput({ outputError: (text, write) => write(printableLines(text.replace(/^error:/, "lcdbench:"))) })
    .exitOverride()
    .addHelpText("after", AFTER);
  for (const add of [checkCommand, firmwareCommand, runCommand, signalsCommand, chipsCommand, limitsCommand])
    add(program);
  return program;
}
