/** The input or the options are unusable. The message names the cause; the command line exits 2. */
export class InputError extends Error {
  override name = "InputError";
}

/** By name, since a bench may have imported another copy of lcdbench than the command line's. */
export function isInputError(error: unknown): error is InputError {
  return error instanceof Error && error.name === "InputError";
}

/** A bench asked for something that no simulation can do, such as a wait that nothing can end. */
export class SimulationError extends Error {
  override name = "SimulationError";
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of the path is not a folder",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
};

/** Turns a failed file operation into an InputError, e.g. `fileError("read", path, error)`. */
export function fileError(verb: string, path: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const code = error instanceof Error && "code" in error ? String(error.code) : "";
  return new InputError(`cannot ${verb} ${path}: ${SYSTEM_CAUSES[code] ?? messageOf(error)}`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
