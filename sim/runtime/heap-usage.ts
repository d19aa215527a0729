import type { RP2040 } from "rp2040js";

/** The runtime fills free blocks of the program's heap with this. */
const FREE_FILL = 0x37373737;
/** The stacks lie above this, and the C heap grows toward it through memory that is still zero. */
const STRIPED_RAM_BYTES = 256 * 1024;

/** Reads the DeviceScript runtime's free heap off its memory, with no help from the firmware. */
export function freeHeapBytes(memory: Uint8Array): number {
  const words = new Uint32Array(memory.buffer, memory.byteOffset, memory.length / 4);
  let free = 0;
  for (const word of words.subarray(words.indexOf(FREE_FILL), words.lastIndexOf(FREE_FILL) + 1))
    if (word === FREE_FILL) free++;
  return 4 * free;
}

export function measureHeap({ sram }: RP2040): { freeBytes: number; nativeTopBytes: number } {
  const words = new Uint32Array(sram.buffer, 0, STRIPED_RAM_BYTES / 4);
  return {
    freeBytes: freeHeapBytes(sram),
    nativeTopBytes: 4 * words.findLastIndex((word) => word !== 0),
  };
}
