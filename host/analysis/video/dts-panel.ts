/** The panel's node, and a stand-in for the part of the board that drives it. */
import { decodeEdid, detailedTimingsOf } from "../../../core/edid/decode.js";
import { InputError } from "../../../core/errors.js";
import { edidOf } from "../../../core/profile/parse.js";
import type { Profile } from "../../../core/profile/schema.js";
import { cells, comment, node, strings } from "./dts-syntax.js";
import { screenSizeOf } from "./edid-facts.js";
import { exportedModes, exportedModeText } from "./export-modes.js";
import type { ModeAxis, VideoMode } from "./mode.js";
import { modelineOf } from "./write-modeline.js";

type LvdsLink = Extract<Profile["link"], { type: "lvds" }>;

export interface PanelNodes {
  nodes: string[];
  /** What the user must fill in. */
  references: string[];
}

const MAX_CELL = 0xffff_ffff;

export function lvdsPanel(profile: Profile, link: LvdsLink): PanelNodes {
  if (link.channels > 2) {
    throw new InputError(
      `link.channels: Linux's LVDS bindings take 1 or 2, not ${link.channels}; export a modeline`,
    );
  }
  const [exported] = exportedModes(profile);
  const { widthMm, heightMm } = sizeOf(profile);
  const sides = link.channels === 2 ? ["odd", "even"] : [undefined];
  const input = (side?: string): string => (side ? `panel_in_${side}` : "panel_in");
  const output = (side?: string): string => (side ? `board_lvds_${side}` : "board_lvds");
  const compatible = compatibleOf(profile);
  const panel = node(
    "panel",
    strings("compatible", compatible, "panel-lvds"),
    strings("label", profile.name),
    cells("width-mm", widthMm),
    cells("height-mm", heightMm),
    strings("data-mapping", dataMappingOf(link)),
    suppliesOf(profile),
    node("panel-timing", comment(exportedModeText(exported)), timingOf(exported.mode)),
    portsOf(sides, (side) => [
      ...(side ? [`dual-lvds-${side}-pixels;`] : []),
      ...endpoint(input(side), output(side)),
    ]),
  );
  const encoder = node(
    "board-lvds",
    portsOf(sides, (side) => endpoint(output(side), input(side))),
  );
  return {
    nodes: [...panel, ...encoder],
    references: [
      ...sides.map(
        (side) =>
          `&${output(side)}: the LVDS output's endpoint${side ? ` for ${side} pixels` : ""}`,
      ),
      `"${compatible}": the driver needs only "panel-lvds", but dtbs_check wants a model that it lists`,
    ],
  };
}

/** Its binding takes no timing, size or label: the driver reads the EDID over AUX. */
export function edpPanel(profile: Profile, hpdAbsentMs: number | undefined): PanelNodes {
  const modes = exportedModes(profile).flatMap((exported) => [
    exportedModeText(exported),
    `  ${modelineOf(exported.mode)}`,
  ]);
  const panel = node(
    "panel",
    comment(
      "This binding takes no timing: the driver reads the EDID. The panel's modes:",
      ...modes,
    ),
    strings("compatible", "edp-panel"),
    suppliesOf(profile),
    hpdAbsentMs === undefined ? [] : cells("hpd-absent-delay-ms", hpdAbsentMs),
    node("port", endpoint("panel_in", "board_edp")),
  );
  return {
    nodes: node(
      "board-edp",
      node("port", endpoint("board_edp", "panel_in")),
      node("aux-bus", panel),
    ),
    references: [
      "&board_edp: the eDP output's endpoint. Move aux-bus into that controller's node",
      "HPD: add hpd-gpios or no-hpd to the panel, unless HPD goes to the controller",
    ],
  };
}

function suppliesOf({ sequence: { order } }: Profile): string[] {
  const hasBacklight = order.includes("PWM") || order.includes("LED_EN");
  return [
    cells("power-supply", "&panel_vdd"),
    ...(hasBacklight ? [cells("backlight", "&panel_backlight")] : []),
  ];
}

function dataMappingOf({ dataMapping, dataPairs }: LvdsLink): string {
  if (dataMapping) return dataMapping;
  if (dataPairs === 3) return "jeida-18";
  throw new InputError(
    dataPairs === 4
      ? "link.dataMapping: four pairs can be mapped in two ways. Set it to vesa-24 if the datasheet " +
          "has bits 6 and 7 of each colour on the fourth pair, or to jeida-24 if bits 0 and 1"
      : `link.dataPairs: the export has data mappings for 3 and 4, not ${dataPairs}; export a modeline`,
  );
}

/** The maker from the EDID, and the model without its revision. */
function compatibleOf(profile: Profile): string {
  const edid = edidOf(profile);
  const manufacturer = edid ? decodeEdid(edid).manufacturer : "vendor";
  const model = profile.id.replace(/-V\d+$/i, "");
  return `${manufacturer},${model}`.toLowerCase().replace(/[^a-z0-9,.-]/g, "-");
}

function sizeOf(profile: Profile): { widthMm: number; heightMm: number } {
  const edid = edidOf(profile);
  const decoded = edid && decodeEdid(edid);
  const { widthMm = 0, heightMm = 0 } = profile.video;
  const screen = decoded && screenSizeOf(decoded);
  const size = [
    { widthMm: Math.round(widthMm), heightMm: Math.round(heightMm) },
    { widthMm: screen?.width ?? 0, heightMm: screen?.height ?? 0 },
    ...(decoded ? detailedTimingsOf(decoded) : []),
  ].find((one) => one.widthMm > 0 && one.heightMm > 0);
  if (size) return size;
  throw new InputError(
    "edid: gives no size, which panel-lvds needs; give video.widthMm and video.heightMm",
  );
}

function timingOf({ clockHz, horizontal, vertical }: VideoMode): string[] {
  if (clockHz > MAX_CELL) {
    throw new InputError(`video.modes: ${clockHz / 1e6} MHz is too fast; give clockMhz in MHz`);
  }
  const axisOf = (letter: string, axis: ModeAxis): string[] => [
    cells(`${letter}active`, axis.active),
    cells(`${letter}front-porch`, axis.frontPorch),
    cells(`${letter}sync-len`, axis.sync),
    cells(`${letter}back-porch`, axis.backPorch),
    ...(axis.syncIsPositive === undefined
      ? []
      : [cells(`${letter}sync-active`, Number(axis.syncIsPositive))]),
  ];
  return [cells("clock-frequency", clockHz), ...axisOf("h", horizontal), ...axisOf("v", vertical)];
}

function portsOf(
  sides: readonly (string | undefined)[],
  bodyOf: (side?: string) => string[],
): string[] {
  if (sides.length === 1) return node("port", bodyOf());
  return node(
    "ports",
    cells("#address-cells", 1),
    cells("#size-cells", 0),
    ...sides.map((side, at) => node(`port@${at}`, cells("reg", at), bodyOf(side))),
  );
}

function endpoint(label: string, remote: string): string[] {
  return node(`${label}: endpoint`, cells("remote-endpoint", `&${remote}`));
}
