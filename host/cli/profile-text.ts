/** Profiles as a datasheet has them. */
import { identityText } from "../../core/edid/identity.js";
import { AXES, COLOURS } from "../analysis/optical/rows.js";
import { activeLowText, boundsText, gapSpanText } from "../../core/profile/gap-text.js";
import { edidOf } from "../../core/profile/parse.js";
import type { Profile } from "../../core/profile/schema.js";
import { table } from "./table.js";

type Figures = { [End in "min" | "typ" | "max"]?: number | undefined } | undefined;
type FigureRow = [parameter: string, figures: Figures, unit: string];

const PINS_ACROSS = 4;

export function overviewText(profiles: readonly Profile[]): string {
  const rows = profiles.map(({ id, video, link, ratings, backlight, dcr }) => [
    id,
    `${video.width}x${video.height}`,
    link.type === "edp" ? `eDP x${link.lanes}` : `LVDS x${link.channels}`,
    ...[ratings.vdd.volts, ratings.vled?.volts, backlight?.pwmHz, backlight?.dutyPercent].map(
      (range) => (range ? boundsText(range.min, range.max) : "none"),
    ),
    dcr ? "yes" : "no",
  ]);
  return table([
    ["Panel", "Pixels", "Link", "VDD, V", "VLED, V", "PWM, Hz", "Duty, %", "DCR"],
    ...rows,
  ]);
}

export function datasheetText(profile: Profile): string {
  const { name, source, sequence, video, link } = profile;
  const notes = new Set([
    ...(profile.notes ?? []),
    ...sequence.gaps.flatMap((gap) => gap.note ?? []),
  ]);
  const edid = edidOf(profile);
  const each = link.type === "lvds" && link.channels > 1 ? ", each channel" : "";
  return [
    `${name}\n${source}\nEDID: ${edid ? identityText(edid) : "none"}`,
    overviewText([profile]),
    figureTable("Absolute ratings", absoluteRows(profile)),
    figureTable("Electrical", electricalRows(profile)),
    figureTable("Backlight", backlightRows(profile)),
    `Order up: ${sequence.order.join(", ")}. Down is the reverse.`,
    activeLowText(profile),
    sequenceTable(profile),
    ...video.modes.map((mode) => figureTable(`Video at ${mode.name}${each}`, modeRows(mode))),
    figureTable(`Porches and sync${each}`, porchRows(profile)),
    figureTable("Optical", opticalRows(profile)),
    pinTable(profile),
    [...notes].map((note) => `- ${note}`).join("\n"),
  ]
    .filter(Boolean)
    .join("\n\n");
}

function figureTable(title: string, rows: readonly FigureRow[]): string {
  const lines = rows.flatMap(([parameter, { min, typ, max } = {}, unit]) =>
    (min ?? typ ?? max) === undefined
      ? []
      : [[`  ${parameter}`, ...[min, typ, max].map((one) => String(one ?? "-")), unit]],
  );
  return lines.length > 0
    ? table([[title.padEnd(32), "   Min", "   Typ", "   Max", "Unit"], ...lines], [1, 2, 3])
    : "";
}

function sequenceTable({ sequence }: Profile): string {
  const rows = sequence.gaps.map((gap) => [
    gap.label ?? "",
    gapSpanText(gap),
    boundsText(gap.minMs, gap.maxMs) + (gap.typMs === undefined ? "" : `, typ ${gap.typMs}`),
    gap.severity,
    gap.confidence,
  ]);
  return table([["", "Gap", "Allowed, ms", "Kind", "Edges"], ...rows], [2]);
}

function absoluteRows({ ratings, backlight }: Profile): FigureRow[] {
  return [
    ["VDD", ratings.vdd.absoluteVolts, "V"],
    ["VLED", ratings.vled?.absoluteVolts, "V"],
    ["LED current", { max: backlight?.ledAbsoluteMaxMilliamps }, "mA"],
    ["Operating temperature", ratings.operatingCelsius, "°C"],
    ["Storage temperature", ratings.storageCelsius, "°C"],
    ["Humidity", ratings.humidityPercent, "%"],
  ];
}

function electricalRows({ ratings, link }: Profile): FigureRow[] {
  const { vdd } = ratings;
  const lvds = link.type === "lvds" ? link : undefined;
  return [
    ["VDD", vdd.volts, "V"],
    ["VDD current", vdd.milliamps, "mA"],
    ["VDD power", vdd.watts, "W"],
    ["Inrush", { max: vdd.inrushMaxAmps }, "A"],
    ["Ripple", { max: vdd.rippleMaxMv }, "mV"],
    ["Total power", ratings.totalWatts, "W"],
    ["Logic high", ratings.logicHighVolts, "V"],
    ["Logic low", { max: ratings.logicLowMaxVolts }, "V"],
    ["LVDS common mode", lvds?.commonModeVolts, "V"],
    ["LVDS swing", lvds?.swingMv, "mV"],
    ["LVDS threshold", { max: lvds?.thresholdMv }, "mV"],
  ];
}

function backlightRows({ ratings: { vled }, backlight, dcr }: Profile): FigureRow[] {
  return [
    ["VLED", vled?.volts, "V"],
    ["VLED current", vled?.milliamps, "mA"],
    ["Power", vled?.watts, "W"],
    ["Inrush", { max: vled?.inrushMaxAmps }, "A"],
    ["PWM frequency", backlight?.pwmHz, "Hz"],
    ["PWM duty", backlight?.dutyPercent, "%"],
    ["LED current", backlight?.ledMilliamps, "mA"],
    ["Light bar", backlight?.ledBarVolts, "V"],
    ["LED life", { min: backlight?.ledLifeHours }, "h"],
    ["DCR duty index", dcr?.dutyIndexPercent, "%"],
  ];
}

function modeRows(mode: Profile["video"]["modes"][number]): FigureRow[] {
  return [
    ["Frame rate", mode.refreshHz, "Hz"],
    ["Clock", mode.clockMhz, "MHz"],
    ["Horizontal total", mode.hTotal, "clocks"],
    ["Horizontal blanking", mode.hBlank, "clocks"],
    ["Line", mode.lineUs, "µs"],
    ["Vertical total", mode.vTotal, "lines"],
    ["Vertical blanking", mode.vBlank, "lines"],
    ["Frame", mode.frameMs, "ms"],
  ];
}

function porchRows({ video }: Profile): FigureRow[] {
  const parts = [
    ["frontPorch", "front porch"],
    ["sync", "sync"],
    ["backPorch", "back porch"],
  ] as const;
  const axes = [
    ["Horizontal", "Clocks"],
    ["Vertical", "Lines"],
  ] as const;
  return axes.flatMap(([axis, unit]) =>
    parts.map(([part, words]): FigureRow => [
      `${axis} ${words}`,
      {
        min: video[`minimum${unit}`]?.[part],
        typ: video[`typical${unit}`]?.[part],
        max: video[`maximum${unit}`]?.[part],
      },
      unit.toLowerCase(),
    ]),
  );
}

function opticalRows({ optical = {} }: Profile): FigureRow[] {
  const colors = COLOURS.flatMap((color) =>
    AXES.map((axis): FigureRow => [`Chromaticity, ${color} ${axis}`, optical[color]?.[axis], ""]),
  );
  return [
    ["Luminance", optical.luminanceNits, "cd/m²"],
    ...(optical.uniformity ?? []).map(({ points, maxRatio }): FigureRow => [
      `Uniformity, ${points} points`,
      { max: maxRatio },
      "",
    ]),
    ["Contrast", optical.contrast, ""],
    ["Response time", optical.responseMs, "ms"],
    ["Rise, white to black", optical.riseMs, "ms"],
    ["Fall, black to white", optical.fallMs, "ms"],
    ["Crosstalk", { max: optical.crosstalkMaxPercent }, "%"],
    ["Flicker", { max: optical.flickerMaxDb }, "dB"],
    ...Object.entries(optical.viewingMinDegrees ?? {}).map(([side, min]): FigureRow => [
      `Viewing angle, ${side}`,
      { min },
      "°",
    ]),
    ...colors,
  ];
}

function pinTable({ connector = {} }: Profile): string {
  const pins = Object.entries(connector);
  const down = Math.ceil(pins.length / PINS_ACROSS);
  const rows = pins
    .slice(0, down)
    .map((_, row) =>
      Array.from(
        { length: PINS_ACROSS },
        (_, column) => pins[column * down + row] ?? ["", ""],
      ).flat(),
    );
  return rows.length > 0 ? `Connector\n${table(rows, [0, 2, 4, 6])}` : "";
}
