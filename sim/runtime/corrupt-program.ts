import { JigError } from "../../core/errors.js";
import { NS_PER_MS } from "../../core/trace/trace.js";
import type { VirtualClock } from "../time/clock.js";

const MAGIC = Buffer.from("DevS\nn)\xf1", "latin1");
/** Where the image's header has the start and length of its functions' code. */
const CODE_SECTION_OFFSET = 40;
const MAX_IMAGE_BYTES = 64 * 1024;
/** Above the last opcode, and below the first that stands for a constant. */
const NO_OPCODE = 0x7f;
const SPOILT_MS = 100;

/**
 * Crashes a DeviceScript program from outside: for a moment, every copy of its code in `memory` holds
 * an opcode that does not exist. So the runtime's own panic and restart are what follows.
 */
export function corruptProgram(clock: VirtualClock, memory: Uint8Array): void {
  const bytes = Buffer.from(memory.buffer, memory.byteOffset, memory.length);
  let spoilt = false;
  for (let at = bytes.indexOf(MAGIC); at >= 0; at = bytes.indexOf(MAGIC, at + 1)) {
    const start = bytes.readUInt32LE(at + CODE_SECTION_OFFSET);
    const end = start + bytes.readUInt32LE(at + CODE_SECTION_OFFSET + 4);
    // The runtime has the magic among its own constants too.
    if (start === 0 || end - start < 1024 || end > MAX_IMAGE_BYTES) continue;
    const code = bytes.subarray(at + start, at + end);
    const valid = Buffer.from(code);
    code.fill(NO_OPCODE);
    clock.after(SPOILT_MS * NS_PER_MS, () => code.set(valid));
    spoilt = true;
  }
  if (!spoilt) throw new JigError("the simulated controller holds no program to crash");
}
