import { jdunpack } from "jacdac-ts";
import { PanelbenchCmdPack as CmdPack } from "../generated/service.js";
import type { RailName } from "../profile/edges.js";

/** Upstream of the rail's switch. */
export interface RailDraw {
  volts: number;
  amps: number;
}

/** A rail is missing unless it has a monitor, is on, and is past its inrush. */
export interface Draw extends Partial<Record<RailName, RailDraw>> {
  uptimeMs: number;
}

type Fields = [number, number, number, number, number, number, number, number, number];

export function decodeDraw(report: Uint8Array): Draw {
  const [, , uptimeMs, vddMv, vledMv, vddUa, vledUa, hasVdd, hasVled] = jdunpack<Fields>(
    report,
    CmdPack.ReadDrawReport,
  );
  return {
    uptimeMs,
    ...(hasVdd ? { VDD: { volts: vddMv / 1e3, amps: vddUa / 1e6 } } : {}),
    ...(hasVled ? { VLED: { volts: vledMv / 1e3, amps: vledUa / 1e6 } } : {}),
  };
}
