import * as ds from "@devicescript/core";
import { sendPacket, suspend, wrap } from "./time";

/**
 * Sends a command to one of the runtime's own services, and waits for the report with the same
 * code. Those handle packets in order, so by then every earlier command has been carried out.
 */
export async function askService(
  role: ds.Role,
  command: number,
  data: Buffer,
  timeoutMs: number,
): Promise<Buffer | undefined> {
  const fiber = ds.Fiber.self();
  let payload: Buffer | undefined = undefined;
  const unsubscribe = role.report().subscribe((packet) => {
    if (packet.serviceCommand !== command || payload) return;
    payload = packet.payload;
    if (fiber.suspended) fiber.resume(true);
  });
  // The runtime loses a report that comes in the millisecond of the wrap, so it is then asked again.
  for (let count = -1; !payload && count !== wrap.count;) {
    count = wrap.count;
    await sendPacket(async () => await role.sendCommand(command, data));
    if (!payload && count === wrap.count) await suspend(timeoutMs);
  }
  unsubscribe();
  return payload;
}
