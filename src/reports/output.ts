import { closeSync, mkdirSync, openSync, realpathSync, renameSync, rmSync, statSync, writeSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fileError, InputError } from "../kernel/errors.js";

/** Where a report is written, a piece at a time. */
export interface Output {
  write(data: string | Uint8Array): void;
}

/** A file that is written beside its place, and only moved there when it is whole. */
class Draft implements Output {
  private descriptor: number | undefined;
  private readonly temporary: string | undefined;

  /** `target` is `path` with its links followed. A device or a pipe cannot be replaced, and is written in place. */
  constructor(
    private readonly path: string,
    private readonly target: string,
  ) {
    const existing = this.attempt(() => statSync(path, { throwIfNoEntry: false }));
    if (existing?.isDirectory()) throw new InputError(`cannot write ${path}: it is a folder`);
    const inPlace = existing !== undefined && !existing.isFile();
    this.temporary = inPlace
      ? undefined
      : join(dirname(target), `.${basename(target)}.${Math.random().toString(36).slice(2)}.part`);
    this.descriptor = this.attempt(() => openSync(this.temporary ?? path, inPlace ? "w" : "wx"));
  }

  write(data: string | Uint8Array): void {
    const bytes = typeof data === "string" ? Buffer.from(data) : data;
    for (let done = 0; done < bytes.length; ) {
      done += this.attempt(() => writeSync(this.descriptor as number, bytes, done));
    }
  }

  close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) this.attempt(() => closeSync(descriptor));
  }

  publish(): void {
    const { temporary } = this;
    if (temporary) this.attempt(() => renameSync(temporary, this.target));
  }

  discard(): void {
    if (this.temporary) rmSync(this.temporary, { force: true });
    this.close();
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw fileError("write", this.path, error);
    }
  }
}

function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    const folder = dirname(resolve(path));
    return folder === resolve(path) ? folder : join(realPath(folder), basename(path));
  }
}

/** A command's report files. They appear whole and together, or not at all, and never take an input's place. */
export class Outputs {
  private readonly drafts = new Map<string, Draft>();
  private readonly inputs: string[];

  constructor(inputs: readonly string[]) {
    this.inputs = inputs.map(realPath);
  }

  /** Opens at once, so that a bad path is known before the run and not after it. */
  open(path: string): Output {
    const target = realPath(path);
    if (this.inputs.includes(target)) throw new InputError(`will not write a report over ${path}, which is an input`);
    if (this.drafts.has(target)) throw new InputError(`two reports would both be written to ${path}`);
    const draft = new Draft(path, target);
    this.drafts.set(target, draft);
    return draft;
  }

  makeFolder(path: string): void {
    try {
      mkdirSync(path, { recursive: true });
    } catch (error) {
      throw fileError("make the folder", path, error);
    }
  }

  publish(): void {
    for (const draft of this.drafts.values()) draft.close();
    for (const draft of this.drafts.values()) draft.publish();
    this.drafts.clear();
  }

  /** Removes whatever has not been published. */
  discard(): void {
    for (const draft of this.drafts.values()) draft.discard();
    this.drafts.clear();
  }
}
