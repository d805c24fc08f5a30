import { isUtf8 } from "node:buffer";
import { InputError } from "../kernel/errors.js";
import { type Bytes, Fault, Overflow, pump, type Scanner } from "./bytes.js";
import { MAX_LINE, pastLimit } from "./limits.js";

export const TAB = 9;
export const LF = 10;
export const CR = 13;
export const SPACE = 32;

/**
 * The input without its byte-order mark, and with UTF-16 turned into UTF-8. Numbers and keywords are then ASCII
 * in every encoding, so readers parse bytes and pass only names through `decodeText`.
 */
export function asText(input: Bytes, head: Buffer): Bytes {
  const wide = wideEncoding(head);
  if (wide) return { name: input.name, chunks: () => transcode(input, wide) };
  const marked = head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf;
  return marked ? { name: input.name, chunks: () => skip(input, 3) } : input;
}

function wideEncoding(head: Buffer): string | undefined {
  if ((head[0] === 0xff && head[1] === 0xfe) || (head[0] && head[1] === 0 && head[2] && head[3] === 0))
    return "utf-16le";
  if ((head[0] === 0xfe && head[1] === 0xff) || (head[0] === 0 && head[1] && head[2] === 0 && head[3]))
    return "utf-16be";
  return undefined;
}

async function* transcode(input: Bytes, encoding: string): AsyncGenerator<Uint8Array> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of input.chunks()) yield Buffer.from(decoder.decode(chunk, { stream: true }));
}

async function* skip(input: Bytes, count: number): AsyncGenerator<Uint8Array> {
  let left = count;
  for await (const chunk of input.chunks()) {
    yield chunk.subarray(left);
    left = Math.max(0, left - chunk.length);
  }
}

/** UTF-8 where it is valid, and otherwise the Western code page, in which every byte is some character. */
export function decodeText(bytes: Buffer, start = 0, end = bytes.length): string {
  const text = bytes.toString("utf8", start, end);
  if (!text.includes("\ufffd") || isUtf8(bytes.subarray(start, end))) return text;
  return bytes.toString("latin1", start, end);
}

/** A piece of the file for a message: short, and with nothing that a terminal would act on. */
export function quoted(text: string): string {
  return `"${(text.length > 40 ? `${text.slice(0, 40)}...` : text).replace(/\p{Cc}/gu, "?")}"`;
}

/** Runs a scanner over text, and gives its faults their file and line. */
export async function scanText(text: Bytes, scanner: Scanner, from = 0): Promise<void> {
  try {
    await pump(text, scanner, from);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const cause = error instanceof Overflow ? pastLimit(MAX_LINE, "bytes in a line") : error.message;
    throw lineError(text, await lineAt(text, error.offset), cause);
  }
}

export function lineError(text: Bytes, line: number, cause: string): InputError {
  return new InputError(`${text.name}, line ${line}: ${cause}`);
}

/** The `cut` of a read whose last record begins at `offset`, if it has such a record. */
export async function cutAt(text: Bytes, offset: number | undefined): Promise<{ cut?: string }> {
  if (offset === undefined) return {};
  return { cut: `The file is cut short in line ${await lineAt(text, offset)}; what comes before it was read.` };
}

/** Lines are counted only when a message needs one, which keeps the counting out of every reader's inner loop. */
async function lineAt(text: Bytes, offset: number): Promise<number> {
  let line = 1;
  let left = offset;
  let previous = 0;
  for await (const chunk of text.chunks()) {
    const end = Math.min(left, chunk.length);
    for (let i = 0; i < end; i++) {
      const byte = chunk[i];
      if (byte === CR || (byte === LF && previous !== CR)) line++;
      previous = byte;
    }
    left -= end;
    if (left === 0) break;
  }
  return line;
}
