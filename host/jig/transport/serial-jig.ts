import type { Circuit } from "../../../core/circuit/schema.js";
import type { JigBus } from "../../../core/client/bus.js";
import { UsbBus } from "../../../core/client/usb-bus.js";
import { JigError } from "../../../core/errors.js";
import type { ByteStream } from "./byte-stream.js";
import { findPort } from "./find-port.js";
import { listPorts, openLocalPort } from "./local-port.js";
import { openRfc2217Port } from "./rfc2217-port.js";

/** A real jig behind a serial port, on this computer or another. */
export class SerialJig {
  readonly kind = "port";
  private readonly usb: UsbBus;

  static async open(wanted: string, circuit?: Circuit): Promise<SerialJig> {
    const path = await findPort(wanted, listPorts);
    const loss = new AbortController();
    const lossText = `the link to the jig at ${path} was lost; the panel may still be powered`;
    let jig: SerialJig | undefined = undefined;
    const stream = await (path.includes("://") ? openRfc2217Port : openLocalPort)(path, {
      onData: (bytes) => jig?.usb.receive(bytes),
      onLost: () => loss.abort(new JigError(lossText)),
    });
    return (jig = new SerialJig(path, stream, loss.signal, circuit));
  }

  private constructor(
    readonly path: string,
    private readonly stream: ByteStream,
    /** Aborted, with the cause, when the port goes away. */
    readonly lost: AbortSignal,
    /** Without one, the circuit is the one that the jig has stored. */
    readonly declaredCircuit: Circuit | undefined,
  ) {
    this.usb = new UsbBus((bytes) => stream.write(bytes));
  }

  get bus(): JigBus {
    return this.usb.bus;
  }

  get runtimeLog(): string {
    return this.usb.log;
  }

  /** Real time passes by itself. */
  drive<T>(task: Promise<T>): Promise<T> {
    return task;
  }

  async close(): Promise<void> {
    await this.usb.close();
    await this.stream.close();
  }
}
