/** A first profile for a panel of which only the EDID and the supply voltages are known. */
import { hexRows } from "../edid/blocks.js";
import { allTimingsOf, decodeEdid } from "../edid/decode.js";
import type { DecodedEdid } from "../edid/decode.js";
import type { DetailedTiming } from "../edid/detailed-timing.js";
import { productText } from "../edid/identity.js";
import { withoutMissingExtensions } from "../edid/missing-extensions.js";
import { findModelName } from "../edid/model-name.js";
import { InputError } from "../errors.js";
import { ccflNotesOf } from "./draft-warnings.js";
import type { EdgeName } from "./edges.js";
import { parseProfile } from "./parse.js";
import { PROFILE_FORMAT_VERSION } from "./schema.js";
import type { Gap, Profile } from "./schema.js";

export interface StatedVolts {
  min: number;
  typ?: number;
  max: number;
}

export interface Stated {
  vdd: StatedVolts;
  vled: StatedVolts;
  /** Unless given, these follow from the EDID. */
  link?: "lvds" | "edp" | undefined;
  id?: string | undefined;
}

type GenericGap = [from: EdgeName, to: EdgeName, minMs: number, maxMs?: number];

/** Run by these, the jig's steps keep the limits of every built-in panel with that link. */
const START: Record<"lvds" | "edp", GenericGap[]> = {
  lvds: [["VDD.rise90", "VIDEO.on", 5, 50]],
  edp: [
    ["VDD.rise90", "HPD.on", 0, 200],
    ["HPD.on", "VIDEO.on", 50],
  ],
};
const REST: GenericGap[] = [
  ["VIDEO.on", "LED_EN.on", 250],
  ["VLED.rise10", "VLED.rise90", 0.5, 10],
  ["VLED.rise90", "PWM.on", 10],
  ["PWM.on", "LED_EN.on", 10],
  ["LED_EN.off", "PWM.off", 10],
  ["PWM.off", "VLED.fall90", 10],
  ["LED_EN.off", "VIDEO.off", 250],
  ["VIDEO.off", "VDD.fall90", 1, 50],
  ["VDD.fall90", "VDD.fall10", 0, 10],
  ["VDD.fall10", "VDD.rise10", 1000],
];
/** "Backlight on" may mean VLED, but a laptop may feed that from its battery. */
const CAUTIONS: GenericGap[] = [
  ["VIDEO.on", "VLED.rise10", 200],
  ["VLED.fall90", "VIDEO.off", 200],
];
/** Inside the range of every datasheet that we know. The narrowest allows no more than this. */
const PWM_HZ = { min: 200, typ: 200, max: 350 };
/** A panel whose logic takes more is rare, and its backlight takes no less. */
const USUAL_MAX_VDD_VOLTS = 6;
/** What a profile may hold. */
const MOST = { modes: 16, idChars: 32, modelChars: 60 };
/** Above this, a laptop panel usually has two LVDS channels. */
const ONE_CHANNEL_KHZ = 90_000;
/** The most that two can carry. */
const TWO_CHANNELS_KHZ = 224_000;
const INPUT_OFFSET = 20;
const DIGITAL_DISPLAYPORT = 0x85;
/** Of a lane at 2.7 Gbit/s, after its 8b/10b code. */
const LANE_KBPS = 2_160_000;

/** `dump` may lack its extension blocks. */
export function profileFromEdid(dump: Uint8Array, { vdd, vled, ...stated }: Stated): Profile {
  if (vdd.max > USUAL_MAX_VDD_VOLTS && vdd.min > vled.max) {
    throw new InputError(
      `VDD of ${vdd.min}..${vdd.max} V is above VLED of ${vled.min}..${vled.max} V; are the two swapped?`,
    );
  }
  const shortened = withoutMissingExtensions(dump);
  const edid = shortened?.bytes ?? dump;
  const decoded = decodeEdid(edid);
  const timings = nativeTimingsOf(decoded);
  const [native] = timings;
  if (!native) {
    const advice = shortened
      ? "; it may be in the extension that this dump lacks, so read the whole EDID"
      : "";
    throw new InputError(
      `the EDID has no detailed timing, so the panel's pixels are unknown${advice}`,
    );
  }
  const fastestKhz = Math.max(...timings.map(({ clockKhz }) => clockKhz));
  const link = linkOf(
    decoded,
    fastestKhz,
    stated.link ?? (isEdp(edid, fastestKhz) ? "edp" : "lvds"),
  );
  const { model, partNumber } = findModelName(edid) ?? {};
  const code = productText(decoded.productCode);
  const { horizontal, vertical } = native;
  const gapOf =
    (severity: Gap["severity"]) =>
    ([from, to, minMs, maxMs]: GenericGap): Gap => ({
      ...{ from, to, minMs, maxMs },
      severity,
      confidence: "generic",
    });
  const limits: GenericGap[] = [
    ["VDD.rise10", "VDD.rise90", 0.5, 10],
    ...START[link.type],
    ...REST,
  ];
  const profile: Profile = {
    formatVersion: PROFILE_FORMAT_VERSION,
    id: stated.id ?? idOf(model ?? `${decoded.manufacturer}${code}`),
    name: `${decoded.manufacturer} ${model?.slice(0, MOST.modelChars) ?? code}`,
    source: "Not from a datasheet: the panel's EDID, the stated voltages, and generic gaps",
    notes: [
      ...ccflNotesOf(decoded, link),
      "The gaps, and the ranges of PWM and duty, are generic. Replace them with the datasheet's.",
      "VDD's absolute maximum is set to the stated maximum. No current or power is limited.",
      `The link is guessed to be ${link.type === "edp" ? "eDP" : "LVDS"}, and the panel to have its own LED driver.`,
      "The video timing has typical figures only.",
      ...(shortened ? [`As it was given, ${shortened.note}.`] : []),
      ...(partNumber === undefined
        ? []
        : [`The model's name stands behind the part number ${partNumber}, and may be cut short.`]),
      ...(model === undefined
        ? ["The EDID names no model, only a maker and a product code. Look on the panel's label."]
        : []),
    ],
    link,
    ratings: {
      vdd: { volts: vdd, absoluteVolts: { min: -0.3, max: vdd.max } },
      vled: { volts: vled },
    },
    backlight: {
      driver: "panel",
      pwmHz: PWM_HZ,
      dutyPercent: { min: 10, max: 100 },
    },
    sequence: {
      order: ["VDD", "VIDEO", "VLED", "PWM", "LED_EN"],
      gaps: [...limits.map(gapOf("limit")), ...CAUTIONS.map(gapOf("caution"))],
    },
    video: {
      width: horizontal.active,
      height: vertical.active,
      modes: distinct(
        timings.map((timing) => modeOf(timing, link.type === "lvds" ? link.channels : 1)),
      ).slice(0, MOST.modes),
    },
    edid: hexRows(edid),
  };
  return parseProfile(profile);
}

/**
 * Those at the panel's own size. That is the first timing's, unless DisplayID prefers a larger one, for
 * which the base block may have had no room.
 */
function nativeTimingsOf(decoded: DecodedEdid): DetailedTiming[] {
  const pixelsOf = ({ horizontal, vertical }: DetailedTiming): number =>
    horizontal.active * vertical.active;
  const timings = allTimingsOf(decoded).filter((timing) => pixelsOf(timing) > 0);
  const preferred = timings.filter((timing) => "isPreferred" in timing && timing.isPreferred);
  const isBaseFirst = timings[0] !== undefined && !("isPreferred" in timings[0]);
  const [native = timings[0]] = [...timings.slice(0, Number(isBaseFirst)), ...preferred].sort(
    (one, other) => pixelsOf(other) - pixelsOf(one),
  );
  return timings.filter(
    ({ horizontal, vertical }) =>
      horizontal.active === native?.horizontal.active && vertical.active === native.vertical.active,
  );
}

function idOf(name: string): string {
  return name
    .replace(/[^A-Za-z0-9.]+/g, "-")
    .slice(0, MOST.idChars)
    .replace(/^\W+|-$/g, "");
}

/** An extension often repeats the base block's timing. */
function distinct<T>(all: readonly T[]): T[] {
  return [...new Map(all.map((one) => [JSON.stringify(one), one])).values()];
}

/** Some EDIDs name DisplayPort although their version has no such field. */
function isEdp(edid: Uint8Array, clockKhz: number): boolean {
  return ((edid[INPUT_OFFSET] ?? 0) & 0x8f) === DIGITAL_DISPLAYPORT || clockKhz > TWO_CHANNELS_KHZ;
}

function linkOf({ input }: DecodedEdid, clockKhz: number, type: "lvds" | "edp"): Profile["link"] {
  const { bitsPerColor = 6 } = input;
  if (type === "lvds") {
    const dataPairs = Math.min(5, bitsPerColor / 2);
    return { type, channels: clockKhz > ONE_CHANNEL_KHZ ? 2 : 1, dataPairs, bitsPerColor };
  }
  const lanes = [1, 2].find((count) => 3 * bitsPerColor * clockKhz <= count * LANE_KBPS) ?? 4;
  return { type, lanes, bitsPerColor };
}

function modeOf(
  { clockKhz, horizontal, vertical, refreshHz }: DetailedTiming,
  channels: number,
): Profile["video"]["modes"][number] {
  const typical = (value: number): { typ: number } => ({ typ: Number(value.toFixed(3)) });
  return {
    name: `${Math.round(refreshHz)} Hz, ${clockKhz / 1000} MHz`,
    refreshHz: typical(refreshHz),
    clockMhz: typical(clockKhz / 1000 / channels),
    hTotal: typical(horizontal.total / channels),
    hBlank: typical((horizontal.total - horizontal.active) / channels),
    vTotal: typical(vertical.total),
    vBlank: typical(vertical.total - vertical.active),
  };
}
