import type { Profile } from "../../../core/profile/schema.js";
import { exportedModes, exportedModeText } from "./export-modes.js";
import { refreshHzOf, totalOf } from "./mode.js";
import type { ModeAxis, VideoMode } from "./mode.js";
import { oneLine } from "./one-line.js";

/** Lines for the Monitor section of xorg.conf. */
export function modelinesOf(profile: Profile): string {
  const lines = exportedModes(profile).flatMap((exported) => [
    `# ${oneLine(exportedModeText(exported))}`,
    modelineOf(exported.mode),
  ]);
  return [`# ${oneLine(profile.name)}`, ...lines, ""].join("\n");
}

export function modelineOf(mode: VideoMode): string {
  const { clockHz, horizontal, vertical, interlaced, doubleScan } = mode;
  return [
    `Modeline "${horizontal.active}x${vertical.active}_${refreshHzOf(mode).toFixed(2)}"`,
    (clockHz / 1e6).toFixed(6).replace(/0{1,4}$/, ""),
    ...positionsOf(horizontal),
    ...positionsOf(vertical),
    ...polarityOf(horizontal, "hsync"),
    ...polarityOf(vertical, "vsync"),
    ...(interlaced ? ["interlace"] : []),
    ...(doubleScan ? ["doublescan"] : []),
  ].join(" ");
}

function positionsOf(axis: ModeAxis): number[] {
  const start = axis.active + axis.frontPorch;
  return [axis.active, start, start + axis.sync, totalOf(axis)];
}

function polarityOf({ syncIsPositive }: ModeAxis, sync: string): string[] {
  return syncIsPositive === undefined ? [] : [`${syncIsPositive ? "+" : "-"}${sync}`];
}
