/** `jigs`: asks each attached jig for its status, all at once, and changes nothing. */
import type { FaultJson } from "../../core/client/faults.js";
import type { JigState } from "../../core/client/jig-status.js";
import { JigError } from "../../core/errors.js";
import { PortBusyError } from "../jig/transport/byte-stream.js";
import { findPort, isDeviceScriptPort } from "../jig/transport/find-port.js";
import type { PortInfo } from "../jig/transport/find-port.js";
import { listPorts } from "../jig/transport/local-port.js";
import { openJig } from "../jig/open-jig.js";
import { JigSession } from "../jig/session/session.js";
import { print, setJsonResult } from "./print.js";
import { numberedFault } from "./status-text.js";
import { table } from "./table.js";

export interface JigsFlags {
  port?: string[];
  json?: boolean;
}

/** A jig that is busy, or does not answer, has no state. */
interface ListedJig {
  serialNumber?: string | undefined;
  port: string;
  busy: boolean;
  state?: JigState;
  profileId?: string | undefined;
  latched?: FaultJson | undefined;
  problem?: string;
}

export async function jigsCommand({ port: named, json }: JigsFlags): Promise<void> {
  const jigs = await Promise.all((await portsOf(named)).map(ask));
  if (json) setJsonResult(jigs);
  else if (jigs.length === 0) print("No jig is plugged in.");
  else print(table([["Serial number", "Port", "Busy", "State", "Panel", ""], ...jigs.map(rowOf)]));
}

async function portsOf(named: readonly string[] | undefined): Promise<PortInfo[]> {
  if (!named) {
    const ports = (await listPorts()).filter(isDeviceScriptPort);
    return ports.sort((a, b) => (a.serialNumber ?? "").localeCompare(b.serialNumber ?? ""));
  }
  const attached = await listPorts().catch(() => []);
  // One that is not found is listed with the reason, when it is opened.
  const paths = await Promise.all(
    named.map((one) => findPort(one, () => Promise.resolve(attached)).catch(() => one)),
  );
  return [...new Set(paths)].map((path) => attached.find((port) => port.path === path) ?? { path });
}

async function ask({ path: port, serialNumber }: PortInfo): Promise<ListedJig> {
  try {
    const session = new JigSession(await openJig({ port }), { isWatched: true });
    const { state, profileId, latched } = await session.status().finally(() => session.release());
    return { serialNumber, port, busy: false, state, profileId, latched };
  } catch (error) {
    if (error instanceof PortBusyError) return { serialNumber, port, busy: true };
    if (!(error instanceof JigError)) throw error;
    return { serialNumber, port, busy: false, problem: error.message };
  }
}

function rowOf({
  serialNumber,
  port,
  busy,
  state,
  profileId,
  latched,
  problem,
}: ListedJig): string[] {
  const remark = latched ? `fault ${numberedFault(latched)}` : (problem?.split("\n")[0] ?? "");
  const panel = state ? (profileId ?? "none") : "unknown";
  return [serialNumber ?? "unknown", port, busy ? "yes" : "no", state ?? "unknown", panel, remark];
}
