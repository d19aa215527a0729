/** The detailed timings of an EDID: those of the base block, and of CTA-861 and DisplayID blocks. */
import { allTimingsOf, decodeEdid } from "../../../core/edid/decode.js";
import type { Axis, DetailedTiming } from "../../../core/edid/detailed-timing.js";
import type { ModeAxis, NamedMode, VideoMode } from "./mode.js";

export function modesOfEdid(edid: Uint8Array): NamedMode[] {
  return allTimingsOf(decodeEdid(edid)).map((timing, at) => ({
    origin: `detailed timing ${at + 1}`,
    mode: modeOf(timing),
  }));
}

/** What else the EDID offers a video source, without the figures that a judgement needs. */
export function unjudgedPartsOf(edid: Uint8Array): string[] {
  const { establishedModes, standardModes, blocks } = decodeEdid(edid);
  return [
    ...[...establishedModes, ...standardModes].map(
      ({ width, height, refreshHz }) => `${width}x${height} at ${refreshHz} Hz`,
    ),
    ...blocks.slice(1).map(({ name }, at) => `any other mode in block ${at + 1} (${name})`),
  ];
}

function modeOf({ clockKhz, horizontal, vertical, interlaced }: DetailedTiming): VideoMode {
  const axisOf = (axis: Axis, fields: number): ModeAxis => ({
    active: fields * axis.active,
    frontPorch: fields * (axis.frontPorch + axis.border),
    sync: fields * axis.sync,
    // Each of two fields has half a line more than the EDID says.
    backPorch: fields * (axis.backPorch + axis.border) + fields - 1,
    syncIsPositive: axis.syncIsPositive,
  });
  return {
    clockHz: 1000 * clockKhz,
    horizontal: axisOf(horizontal, 1),
    vertical: axisOf(vertical, interlaced ? 2 : 1),
    interlaced,
    doubleScan: false,
  };
}
