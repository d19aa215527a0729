/** The serial ports of this computer. */
import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { SerialPort } from "serialport";
import { JigError, messageOf } from "../../../core/errors.js";
import { PortBusyError } from "./byte-stream.js";
import type { ByteStream, StreamListener } from "./byte-stream.js";
import type { PortInfo } from "./find-port.js";

/** What DeviceScript's own tools use. A native USB port ignores it. */
const BAUD_RATE = 1_500_000;
const SYSFS_TTYS = "/sys/class/tty";

export async function openLocalPort(path: string, listener: StreamListener): Promise<ByteStream> {
  const port = new SerialPort({ path, baudRate: BAUD_RATE, autoOpen: false });
  await new Promise<void>((resolve, reject) => {
    port.open((error) => (error ? reject(openError(path, error)) : resolve()));
  });
  port.on("error", () => listener.onLost()).on("close", () => listener.onLost());
  port.on("data", (bytes: Buffer) => listener.onData(bytes));
  return {
    write: (bytes) => void (port.isOpen && port.write(bytes)),
    async close() {
      if (port.isOpen) await new Promise((resolve) => port.close(resolve));
    },
  };
}

export async function listPorts(): Promise<PortInfo[]> {
  try {
    // On Linux, serialport asks udev, which a container lacks.
    return existsSync(SYSFS_TTYS) ? listSysfsPorts(SYSFS_TTYS) : await SerialPort.list();
  } catch (error) {
    throw new JigError(
      `the serial ports cannot be listed (${messageOf(error)}); give --port the device's path`,
    );
  }
}

/** A USB device's folder holds its interface's. That is an ACM port's `device`, and holds an adapter's. */
export function listSysfsPorts(ttys: string): PortInfo[] {
  return readdirSync(ttys).flatMap((name) => {
    const device = join(ttys, name, "device");
    if (!/^tty(ACM|USB)\d+$/.test(name) || !existsSync(device)) return [];
    const file = join(realpathSync(device), name.startsWith("ttyACM") ? ".." : "../..", "serial");
    const serialNumber = existsSync(file) ? readFileSync(file, "utf8").trim() : undefined;
    return { path: `/dev/${name}`, serialNumber };
  });
}

function openError(path: string, { message }: Error): JigError {
  if (/lock|busy|access denied/i.test(message.replace(path, ""))) return new PortBusyError(path);
  return new JigError(`${path} cannot be opened: ${openCause(message)}`);
}

function openCause(message: string): string {
  if (/no such file|file not found/i.test(message)) return "there is no such device";
  if (/permission denied/i.test(message))
    return "permission is denied; on Linux, install the udev rule or join the dialout group";
  if (/inappropriate ioctl|not a typewriter/i.test(message)) return "it is not a serial port";
  return message.replace(/^Error:? /, "");
}
