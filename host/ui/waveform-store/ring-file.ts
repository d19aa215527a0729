import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A temporary file of bounded size, in which the newest bytes overwrite the oldest. */
export class RingFile {
  /** Whether anything has been overwritten, or could not be written. */
  hasLostBytes = false;
  private descriptor: number | undefined;
  private isClosed = false;
  /** An address counts all the bytes that were ever written, so none is used twice. */
  private end = 0;

  constructor(private readonly capacity: number) {}

  /** Gives the address, or nothing if the disk is full. That must not stop the jig that is being traced. */
  append(bytes: Uint8Array): number | undefined {
    const room = this.capacity - (this.end % this.capacity);
    const address = this.end + (bytes.length > room ? room : 0);
    this.end = address + bytes.length;
    const isWritten = this.write(bytes, address % this.capacity);
    this.hasLostBytes ||= !isWritten || this.end > this.capacity;
    return isWritten ? address : undefined;
  }

  holds(address: number): boolean {
    return !this.isClosed && address >= this.end - this.capacity;
  }

  readInto(target: NodeJS.ArrayBufferView, address: number): void {
    readSync(this.descriptor as number, target, 0, target.byteLength, address % this.capacity);
  }

  close(): void {
    if (this.descriptor !== undefined && !this.isClosed) closeSync(this.descriptor);
    this.isClosed = true;
  }

  private write(bytes: Uint8Array, position: number): boolean {
    if (this.isClosed) return false;
    try {
      this.descriptor ??= openUnnamed();
      return writeSync(this.descriptor, bytes, 0, bytes.length, position) === bytes.length;
    } catch {
      return false;
    }
  }
}

/** Its name is removed at once, so that even a killed process leaves nothing behind. */
function openUnnamed(): number {
  const path = join(tmpdir(), `panelbench-${randomUUID()}`);
  const descriptor = openSync(path, "wx+", 0o600);
  rmSync(path);
  return descriptor;
}
