/** Files on their way from the page to a temporary folder, piece by piece. */
import { appendFileSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import { limitFiles, MAX_BYTES, TOO_LARGE_TEXT } from "../../analysis/capture/limits.js";
import { InputError } from "../../../core/errors.js";
import { fileErrorCause } from "../../../core/files/read-file.js";

export interface AnnouncedFile {
  name: string;
  bytes: number;
}

/** What some system takes for part of a path. */
const UNSAFE = /[\\/:\p{Cc}]|^\.*$/gu;

export class Upload {
  /** Each has its own name, by which a channel may be known, in a folder of its own. */
  readonly paths: string[];
  private readonly folder: string;
  private readonly received: number[];

  /** The limits of `check` hold, before a byte is sent. */
  constructor(readonly files: readonly AnnouncedFile[]) {
    limitFiles(files.length);
    const large = files.find(({ bytes }) => bytes > MAX_BYTES);
    if (large) throw new InputError(`${large.name}: ${TOO_LARGE_TEXT}`);
    this.folder = stored(() => mkdtempSync(join(tmpdir(), "panelbench-")));
    this.paths = files.map(({ name }, at) =>
      join(this.folder, String(at + 1), name.replace(UNSAFE, "_")),
    );
    this.received = files.map(() => 0);
  }

  append(file: number, piece: Uint8Array): void {
    const [path, announced] = [this.paths[file], this.files[file]];
    const received = (this.received[file] ?? 0) + piece.length;
    if (path === undefined || !announced || received > announced.bytes)
      throw new InputError("more was sent than was announced");
    stored(() => {
      mkdirSync(dirname(path), { recursive: true });
      appendFileSync(path, piece);
    });
    this.received[file] = received;
  }

  finish(): void {
    this.files.forEach(({ name, bytes }, at) => {
      if (bytes === 0) throw new InputError(`${name}: is empty`);
      if (this.received[at] !== bytes) throw new InputError(`${name}: did not arrive whole`);
    });
  }

  /** The user knows the files only by their names. */
  withoutFolders(message: string): string {
    return this.paths.reduce((text, path) => text.replaceAll(dirname(path) + sep, ""), message);
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}

function stored<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError(`the temporary folder does not take the file: ${fileErrorCause(error)}`);
  }
}
