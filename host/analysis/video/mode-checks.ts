/** Each limit that a profile sets on a video mode, as a check. */
import { blankOf } from "../../../core/edid/encode-timing.js";
import type { Check } from "../../checker/check.js";
import type { Profile } from "../../../core/profile/schema.js";
import { refreshHzOf, totalOf } from "./mode.js";
import type { ModeAxis, VideoMode } from "./mode.js";

export type PanelMode = Profile["video"]["modes"][number];
type Figures = NonNullable<PanelMode["clockMhz"]>;

export interface VideoCheck extends Check {
  /** For the reader. It is no limit. */
  typical?: number | undefined;
}

/** DisplayPort's 8b/10b code. */
const EDP_PAYLOAD_SHARE = 0.8;
/** JSON drops the zeros of a printed 18.00, so a figure counts as having at least this many places. */
const PRINTED_PLACES = 2;

export function channelsOf({ link }: Profile): number {
  return link.type === "lvds" ? link.channels : 1;
}

/** The clock, line and frame limits of one of the panel's modes. */
export function timingChecks(profile: Profile, mode: VideoMode, limits?: PanelMode): VideoCheck[] {
  const { clockHz, horizontal, vertical } = mode;
  const { clockMhz, refreshHz, hTotal, hBlank, vTotal, vBlank, lineUs, frameMs } = limits ?? {};
  const channels = channelsOf(profile);
  const each = eachChannelText(channels);
  const oneLineUs = (1e6 * totalOf(horizontal)) / clockHz;
  const oneFrameMs = (oneLineUs * totalOf(vertical)) / 1000;
  const frameSetsRate = frameMs && refreshHz?.min === undefined && refreshHz?.max === undefined;
  return [
    checkOf(`clock${each}`, "MHz", clockHz / 1e6 / channels, clockMhz),
    frameSetsRate ? undefined : checkOf("refresh rate", "Hz", refreshHzOf(mode), refreshHz),
    checkOf(`H total${each}`, "clocks", totalOf(horizontal) / channels, hTotal),
    hBlank && checkOf(`H blank${each}`, "clocks", blankOf(horizontal) / channels, hBlank),
    checkOf("V total", "lines", totalOf(vertical), vTotal),
    vBlank && checkOf("V blank", "lines", blankOf(vertical), vBlank),
    lineUs && checkOf("line time", "µs", asPrinted(oneLineUs, lineUs), lineUs),
    frameMs && checkOf("frame time", "ms", asPrinted(oneFrameMs, frameMs), frameMs),
  ].filter((check) => check !== undefined);
}

export function pictureChecks({ video }: Profile, mode: VideoMode): VideoCheck[] {
  const scanFlags = Number(mode.interlaced) + Number(mode.doubleScan);
  return [
    checkOf("width", "pixels", mode.horizontal.active, { min: video.width, max: video.width }),
    checkOf("height", "lines", mode.vertical.active, { min: video.height, max: video.height }),
    checkOf("interlace or doublescan", "flags", scanFlags, { max: 0 }),
  ];
}

export function porchChecks(profile: Profile, mode: VideoMode): VideoCheck[] {
  const { minimumClocks, minimumLines, maximumClocks, maximumLines } = profile.video;
  return [
    ...axisChecks("H", mode.horizontal, channelsOf(profile), minimumClocks, maximumClocks),
    ...axisChecks("V", mode.vertical, 1, minimumLines, maximumLines),
  ];
}

export function linkChecks({ link }: Profile, mode: VideoMode): VideoCheck[] {
  if (link.type === "edp") {
    const { lanes, laneGbps, bitsPerColor } = link;
    const max = laneGbps === undefined ? undefined : tidy(lanes * laneGbps * EDP_PAYLOAD_SHARE);
    return [checkOf("eDP payload", "Gbit/s", (mode.clockHz * 3 * bitsPerColor) / 1e9, { max })];
  }
  if (link.channels === 1) return [];
  const name = `H total left over by ${link.channels} channels`;
  return [checkOf(name, "pixels", totalOf(mode.horizontal) % link.channels, { max: 0 })];
}

function axisChecks(
  letter: "H" | "V",
  axis: ModeAxis,
  channels: number,
  minimum: Profile["video"]["minimumClocks"],
  maximum: Profile["video"]["maximumClocks"],
): VideoCheck[] {
  const partCheck = (part: string, value: number, min: number, max?: number): VideoCheck =>
    checkOf(
      `${letter} ${part}${eachChannelText(channels)}`,
      letter === "H" ? "clocks" : "lines",
      value / channels,
      { min, max },
    );
  if (minimum ?? maximum) {
    return [
      partCheck("front porch", axis.frontPorch, minimum?.frontPorch ?? 0, maximum?.frontPorch),
      partCheck("sync", axis.sync, minimum?.sync ?? 0, maximum?.sync),
      partCheck("back porch", axis.backPorch, minimum?.backPorch ?? 0, maximum?.backPorch),
    ];
  }
  // No datasheet needs to say that a line has an end, or that the sync lies within the blank.
  return [
    partCheck("blanking", blankOf(axis), 1),
    partCheck("back porch", axis.backPorch, 0),
  ].filter(({ verdict }) => verdict === "fail");
}

function eachChannelText(channels: number): string {
  return channels > 1 ? ", each channel" : "";
}

/** A datasheet works these times out from its clocks and totals, and rounds them. So does this. */
function asPrinted(value: number, { min, max }: Figures): number {
  const places = [min, max].map((figure) => String(figure).split(".")[1]?.length ?? 0);
  return Number(value.toFixed(Math.max(PRINTED_PLACES, ...places)));
}

function checkOf(
  name: string,
  unit: Check["unit"],
  exact: number,
  { min, typ, max }: Figures = {},
): VideoCheck {
  const value = tidy(exact);
  const isInside = value >= (min ?? -Infinity) && value <= (max ?? Infinity);
  const judged = isInside ? "pass" : "fail";
  return {
    name,
    severity: "limit",
    unit,
    min,
    max,
    typical: typ,
    verdict: min === undefined && max === undefined ? "not-measured" : judged,
    measured: { count: 1, min: value, mean: value, max: value },
    breaches: isInside ? 0 : 1,
  };
}

function tidy(value: number): number {
  return Number(value.toFixed(9));
}
