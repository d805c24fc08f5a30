#!/usr/bin/env node
import { CommanderError } from "commander";
import { fileError, InputError, SimulationError } from "../kernel/errors.js";
import { printableLines } from "../reports/text.js";
import { createProgram } from "./program.js";

const UNUSABLE = 2;

/** It sets the status and does not exit, which would cut off what is still on its way down a pipe. */
function fail(error: unknown): void {
  process.exitCode = UNUSABLE;
  if (error instanceof CommanderError) return;
  const known = error instanceof InputError || error instanceof SimulationError;
  const text = known
    ? error.message
    : `internal error, which is a bug: ${error instanceof Error ? error.stack : error}`;
  process.stderr.write(`lcdbench: ${printableLines(text)}\n`);
}

// Leaving through process.exit lets the exit handlers remove unfinished reports.
for (const [signal, status] of Object.entries({ SIGHUP: 129, SIGINT: 130, SIGTERM: 143 })) {
  process.on(signal, () => process.exit(status));
}
// A reader that has seen enough, such as `head`, must not cost the verdict or the report files.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  fail(fileError("write", "standard output", error));
  process.exit();
});
process.stderr.on("error", () => {});

createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    if (!(error instanceof CommanderError && error.exitCode === 0)) fail(error);
  });
