import { closeSync, constants, fstatSync, openSync, readSync } from "node:fs";
import { InputError } from "../../../../core/errors.js";
import { fileErrorCause } from "../../../../core/files/read-file.js";
import { MAX_BYTES, TOO_LARGE_TEXT } from "../limits.js";

const COMPARED_BYTES = 64 * 1024;

/** A capture on disk. It keeps the size that it was opened with, so that both passes read the same. */
export class CaptureFile {
  readonly bytes: number;
  private readonly descriptor: number;

  constructor(path: string) {
    // Without waiting, or a pipe that nobody writes to would hang here.
    this.descriptor = readable(() => openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
    const stats = fstatSync(this.descriptor);
    this.bytes = stats.size;
    const refuse = (cause: string): never => {
      this.close();
      throw new InputError(cause);
    };
    if (stats.isDirectory()) refuse("cannot be read: it is a folder, not a file");
    if (!stats.isFile()) refuse("is a pipe or a device, but is read twice; save it as a file");
    if (stats.size === 0) refuse("is empty");
    if (stats.size > MAX_BYTES) refuse(TOO_LARGE_TEXT);
  }

  /** Fills as much of `target` as the file has from `position`, and returns how much that was. */
  readInto(target: Uint8Array, position: number): number {
    const wanted = Math.max(0, Math.min(target.length, this.bytes - position));
    for (let done = 0; done < wanted;) {
      const count = readable(() =>
        readSync(this.descriptor, target, done, wanted - done, position + done),
      );
      if (count === 0) throw new InputError("became shorter while it was read");
      done += count;
    }
    return wanted;
  }

  read(position: number, length: number): Buffer {
    const buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, this.readInto(buffer, position));
  }

  /** Whether it has the same content. */
  equals(other: CaptureFile): boolean {
    if (other.bytes !== this.bytes) return false;
    for (let at = 0; at < this.bytes; at += COMPARED_BYTES)
      if (!this.read(at, COMPARED_BYTES).equals(other.read(at, COMPARED_BYTES))) return false;
    return true;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

function readable<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError(`cannot be read: ${fileErrorCause(error)}`);
  }
}
