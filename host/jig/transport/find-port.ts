import { InputError, JigError } from "../../../core/errors.js";

export interface PortInfo {
  path: string;
  serialNumber?: string | undefined;
}

/** The runtime's USB serial number is JD and, in hex, an RP2040's device identifier or an ESP32's MAC. */
const RUNTIME_SERIAL = /^JD([0-9a-f]{16}|[0-9a-f]{12})$/i;

export function isDeviceScriptPort({ serialNumber = "" }: PortInfo): boolean {
  return RUNTIME_SERIAL.test(serialNumber);
}

/** Takes a device's path, a URL, a USB serial number, or `auto`. `list` is only called if it is needed. */
export async function findPort(wanted: string, list: () => Promise<PortInfo[]>): Promise<string> {
  if (/[/\\]|^COM\d+$/i.test(wanted)) return wanted;
  const ports = await list();
  const matches = ports.filter((port) =>
    wanted === "auto"
      ? isDeviceScriptPort(port)
      : port.serialNumber?.toLowerCase() === wanted.toLowerCase(),
  );
  if (matches.length > 1) throw new InputError(`choose one jig with --port: ${portText(matches)}`);
  if (matches[0]) return matches[0].path;
  const missing =
    wanted === "auto" ? "no DeviceScript board" : `no board with the serial number ${wanted}`;
  const usb = ports.filter(({ serialNumber }) => serialNumber);
  throw new JigError(
    `${missing} is plugged in; ${usb.length > 0 ? `found ${portText(usb)}` : "found no USB serial port"}`,
  );
}

function portText(ports: readonly PortInfo[]): string {
  return ports.map(({ path, serialNumber }) => `${path} (${serialNumber})`).join(", ");
}
