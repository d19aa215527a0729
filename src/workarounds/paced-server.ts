/** Jacdac servers whose every packet waits its turn in the budget. */
import * as ds from "@devicescript/core";
import { ControlServer, Server, startServer } from "@devicescript/server";
import { PacketBudget } from "./packet-budget";
import { sendPacket, sleep, wrap } from "./time";

interface Runtime {
  _serverSend(index: number, packet: ds.Packet): Promise<void>;
  _onServerPacket(packet: ds.Packet): Promise<void>;
  setInterval(callback: () => Promise<void>, periodMs: number): void;
}

const ANNOUNCEMENT = 0;
/** The runtime's longest pause, for an erase. */
const BEFORE_WRAP_MS = 100;

/** Starts the server, and the control service that announces it and answers a host's first questions. */
export function startPacedServer(server: Server, budget: PacketBudget): void {
  // The announcements are its one use, and the runtime's own would stop at the wrap.
  (ds as unknown as Runtime).setInterval = (callback, periodMs): void => {
    const repeat = async (): Promise<void> => {
      for (let dueMs = ds.millis() + periodMs; ; dueMs = Math.max(dueMs + periodMs, ds.millis())) {
        await sleep(dueMs - ds.millis());
        await callback();
      }
    };
    repeat.start();
  };
  [new ControlServer(), server].forEach((paced: Server) => {
    paced._send = async (packet: ds.Packet): Promise<void> => {
      if (packet.serviceCommand === ANNOUNCEMENT) await budget.takeTurn();
      else if (!(await budget.admitReport())) return;
      await sendPacket(
        async () => await (ds as unknown as Runtime)._serverSend(paced.serviceIndex, packet),
      );
    };
    startServer(paced);
  });
  dropStaleCommands();
}

/**
 * A command that came just before a wrap, and had not had its turn by then, gets it just before the
 * next one. It cannot be told from a new one, so neither is carried out; a host sends the new one again.
 */
function dropStaleCommands(): void {
  const handle = (ds as unknown as Runtime)._onServerPacket;
  (ds as unknown as Runtime)._onServerPacket = async (packet): Promise<void> => {
    if (wrap.count === 0 || ds.millis() < wrap.atMs - BEFORE_WRAP_MS) await handle(packet);
  };
}
