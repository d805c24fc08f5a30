import { InputError } from "../kernel/errors.js";
import { headOf } from "./bytes.js";
import type { Capture, CaptureOptions } from "./capture.js";
import { openFile } from "./file.js";
import { asText } from "./text.js";
import { openVcd } from "./vcd/vcd.js";

/** Opens a recording, whatever its format. The path "-" is standard input. */
export async function openCapture(path: string, options: CaptureOptions = {}): Promise<Capture> {
  const file = await openFile(path);
  const close = async () => file.close();
  try {
    const head = await headOf(file, 4);
    if (head.length === 0) throw new InputError(`${file.name} is empty`);
    if (head.toString("latin1", 0, 2) !== "PK") return { ...(await openVcd(asText(file, head), options)), close };
    const { Zip } = await import("./zip.js");
    const { openSigrok } = await import("./sigrok.js");
    return { ...(await openSigrok(await Zip.open(file), options)), close };
  } catch (error) {
    await close();
    throw error;
  }
}
