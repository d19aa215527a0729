/** Checks the flags of `run`, and reads the files that they name, before any jig is touched. */
import { basename, join } from "node:path";
import { InputError } from "../../core/errors.js";
import type { PanelFlags } from "../jig/chosen-panel.js";
import { chosenPlan } from "../plan/library.js";
import type { Plan } from "../plan/schema.js";
import { chosenEdid } from "./chosen-edid.js";
import type { EdidFlags } from "./chosen-edid.js";

export interface RunFlags extends Omit<PanelFlags, "port">, EdidFlags {
  panel: string;
  port?: string[];
  serial?: string[];
  station?: string;
  plan?: string;
  gap?: string;
  cycles?: number;
  ddcKhz?: number;
  out?: string;
  allowUnchecked?: boolean;
  outsideDatasheet?: boolean;
  clearFault?: boolean;
  json?: boolean;
  verbose?: boolean;
  evidence?: "wires" | "jig";
}

/** One of the jigs that run side by side. */
export interface RunTarget {
  port: string | undefined;
  serial: string | undefined;
  out: string | undefined;
}

export function chosenInputs(flags: RunFlags): { plan: Plan; edid: Uint8Array | undefined } {
  const { companion, port, edid, ddcKhz, evidence, gap } = flags;
  if (!companion && (edid ?? ddcKhz) !== undefined) {
    throw new InputError(
      "--edid and --ddc-khz need the companion, which --no-companion leaves out",
    );
  }
  if (port && ddcKhz !== undefined)
    throw new InputError("--ddc-khz sets a simulated video source, which a real jig does not have");
  if (port && evidence === "wires")
    throw new InputError("--evidence wires needs a simulated jig; leave out --port");
  return { plan: chosenPlan(flags.plan, gap), edid: chosenEdid(flags) };
}

export function chosenTargets({ port: ports, serial: serials = [], out }: RunFlags): RunTarget[] {
  const count = ports?.length ?? 1;
  if (serials.length > 0 && serials.length !== count) {
    throw new InputError(
      `give one --serial for each jig, in the order of the ports: found ${serials.length} for ${count}`,
    );
  }
  if (!ports || count === 1) return [{ port: ports?.[0], serial: serials[0], out }];
  if (ports.includes("auto"))
    throw new InputError("--port auto is for a lone jig; name each by its path or serial number");
  const repeated = ports.find((port, at) => ports.indexOf(port) < at);
  if (repeated !== undefined) throw new InputError(`--port ${repeated} is given twice`);

  const names = ports.map((port) => basename(port).replace(/[^\w-]+/g, "_"));
  const areDistinct = new Set(names.map((name) => name.toLowerCase())).size === count;
  return ports.map((port, at) => {
    const name = areDistinct && names[at] ? names[at] : `${at + 1}-${names[at]}`;
    return { port, serial: serials[at], out: out === undefined ? undefined : join(out, name) };
  });
}
