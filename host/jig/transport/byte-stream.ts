import { JigError } from "../../../core/errors.js";

/** A serial port, on this computer or another. */
export interface ByteStream {
  write(bytes: Uint8Array): void;
  close(): Promise<void>;
}

export interface StreamListener {
  onData(bytes: Uint8Array): void;
  /** Also after `close`. */
  onLost(): void;
}

export class PortBusyError extends JigError {
  constructor(port: string) {
    super(`${port} cannot be opened: another program is using it`);
  }
}
