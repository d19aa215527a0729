/** A profile as Linux device-tree source. Stand-ins for the board let it compile by itself. */
import type { InvertibleLine } from "../../../core/profile/edges.js";
import { boundsText, gapText } from "../../../core/profile/gap-text.js";
import { pwmOf } from "../../../core/profile/rating.js";
import type { Profile } from "../../../core/profile/schema.js";
import { edpPanel, lvdsPanel } from "./dts-panel.js";
import { cells, comment, node, strings } from "./dts-syntax.js";
import { linuxBacklightOf } from "./linux-backlight.js";
import type { LinuxBacklight } from "./linux-backlight.js";
import { linuxDelaysOf } from "./linux-delays.js";
import type { GapCoverage, LinuxDelays } from "./linux-delays.js";
import { oneLine } from "./one-line.js";

export interface DeviceTree {
  source: string;
  /** The limits that Linux breaks with this tree alone. */
  warnings: string[];
}

type Volts = Profile["ratings"]["vdd"]["volts"];

const GPIO_LINES = { VDD: 0, VLED: 1, LED_EN: 2 };
const HEADINGS: Record<GapCoverage["status"], string> = {
  broken: "NOT KEPT by this tree:",
  open: "No binding can express these, so the board must keep them:",
  kept: "Kept, if the display driver has video running whenever the backlight is enabled:",
};

export function deviceTreeOf(profile: Profile): DeviceTree {
  const { link, ratings } = profile;
  const pwm = pwmOf(profile);
  const backlight = pwm && linuxBacklightOf(pwm);
  const delays = linuxDelaysOf(profile, (backlight?.periodNs ?? 0) / 1e6);
  const panel =
    link.type === "lvds" ? lvdsPanel(profile, link) : edpPanel(profile, delays.hpdAbsentMs);
  const root = node(
    "/",
    regulator("VDD", ratings.vdd.volts, delays.vddStartupMs, [
      cells("off-on-delay-us", 1000 * delays.vddOffOnMs),
    ]),
    ratings.vled
      ? regulator("VLED", ratings.vled.volts, delays.vledStartupMs, [
          ...comment(
            "Left to pwm-backlight, VLED would rise after PWM starts and fall before it stops.",
          ),
          "regulator-always-on;",
        ])
      : [],
    backlight ? pwmBacklightNode(profile, backlight, delays) : gpioBacklightNode(profile),
    panel.nodes,
    node("board_gpio: board-gpio", "gpio-controller;", cells("#gpio-cells", 2)),
    pwm ? node("board_pwm: board-pwm", cells("#pwm-cells", 3)) : [],
  );
  const header = comment(
    `${profile.name} (${profile.id}), exported by panelbench`,
    ...(profile.sequence.gaps.some(({ confidence }) => confidence === "generic")
      ? ["Its delays are generic and its link is a guess: neither is from the panel's datasheet."]
      : []),
    "",
    "The board-* nodes are stand-ins. Delete them, and fill in:",
    ...[...boardReferences(profile), ...panel.references].map((text) => `- ${text}`),
    ...coverageLines(profile, delays.coverage),
  );
  const brokenLimits = delays.coverage.filter(
    ({ gap, status }) => status === "broken" && gap.severity === "limit",
  );
  return {
    source: [...header, "", "/dts-v1/;", ...root, ""].join("\n"),
    warnings: [...orderText(profile), ...brokenLimits.map(coverageText)].map(oneLine),
  };
}

function boardReferences({ backlight, sequence: { order } }: Profile): string[] {
  const lines = Object.entries(GPIO_LINES)
    .filter(([name]) => order.some((line) => line === name))
    .map(([name, line]) => `${line} for ${name}`);
  const levels = backlight?.activeLow?.includes("LED_EN")
    ? "only LED_EN active low"
    : "all active high";
  return [
    `&board_gpio: the controller and its lines (here ${lines.join(", ")}, ${levels})`,
    ...(order.includes("PWM") ? ["&board_pwm: the controller and its channel (here 0)"] : []),
    ...(backlight?.activeLow ?? []).map(
      (line) => `${line} is active low: drive it open-drain, with a pull-up to the panel's VDD`,
    ),
    ...(backlight?.driver === "jig"
      ? [
          "The backlight's driver: this panel has none, so suit the backlight's lines to the board's",
        ]
      : []),
  ];
}

function coverageLines(profile: Profile, coverage: readonly GapCoverage[]): string[] {
  const { changeSpacingPeriods: periods, steadyVledPercent } = profile.backlight?.cautions ?? {};
  const others = {
    broken: orderText(profile),
    open: [
      "every input is low or floating while VDD is off",
      ...(periods === undefined ? [] : [`each PWM setting lasts ${periods} periods`]),
      ...(steadyVledPercent === undefined ? [] : [`VLED is steady to ${steadyVledPercent} %`]),
    ],
    kept: [],
  };
  return (["broken", "open", "kept"] as const).flatMap((status) => {
    const items = [
      ...coverage.filter((gapCoverage) => gapCoverage.status === status).map(coverageText),
      ...others[status],
    ];
    return items.length > 0 ? ["", HEADINGS[status], ...items.map((item) => `- ${item}`)] : [];
  });
}

function coverageText({ gap, reason }: GapCoverage): string {
  return `${gapText(gap)}: ${reason}`;
}

function orderText({ sequence: { order } }: Profile): string[] {
  const isReversed = order.includes("LED_EN") && order.indexOf("LED_EN") < order.indexOf("PWM");
  return isReversed ? ["the order LED_EN, then PWM: pwm-backlight always starts PWM first"] : [];
}

function regulator(
  rail: "VDD" | "VLED",
  volts: Volts,
  startupMs: number,
  more: string[],
): string[] {
  const name = `panel-${rail.toLowerCase()}`;
  const microvolts = Math.round(1e6 * (volts.typ ?? (volts.min + volts.max) / 2));
  return node(
    `${name.replace("-", "_")}: regulator-${name}`,
    strings("compatible", "regulator-fixed"),
    strings("regulator-name", name),
    comment(`This sets no voltage. The board must supply ${boundsText(volts.min, volts.max)} V.`),
    cells("regulator-min-microvolt", microvolts),
    cells("regulator-max-microvolt", microvolts),
    cells("gpio", "&board_gpio", GPIO_LINES[rail], 0),
    "enable-active-high;",
    cells("startup-delay-us", 1000 * startupMs),
    more,
  );
}

/** GPIO_ACTIVE_LOW and PWM_POLARITY_INVERTED are both 1. */
function polarityOf({ backlight }: Profile, line: InvertibleLine): number {
  return Number(backlight?.activeLow?.includes(line) ?? false);
}

function gpioBacklightNode(profile: Profile): string[] {
  if (!profile.sequence.order.includes("LED_EN")) return [];
  return node(
    "panel_backlight: backlight",
    strings("compatible", "gpio-backlight"),
    cells("gpios", "&board_gpio", GPIO_LINES.LED_EN, polarityOf(profile, "LED_EN")),
  );
}

function pwmBacklightNode(
  profile: Profile,
  { periodNs, levelsNs }: LinuxBacklight,
  delays: LinuxDelays,
): string[] {
  const { order } = profile.sequence;
  const perRow = 8;
  const rows = Array.from({ length: Math.ceil(levelsNs.length / perRow) }, (_, row) =>
    levelsNs.slice(row * perRow, (row + 1) * perRow).join(" "),
  );
  return node(
    "panel_backlight: backlight",
    strings("compatible", "pwm-backlight"),
    cells("pwms", "&board_pwm", 0, periodNs, polarityOf(profile, "PWM")),
    order.includes("VLED") ? cells("power-supply", "&panel_vled") : [],
    order.includes("LED_EN")
      ? cells("enable-gpios", "&board_gpio", GPIO_LINES.LED_EN, polarityOf(profile, "LED_EN"))
      : [],
    cells("post-pwm-on-delay-ms", delays.postPwmOnMs),
    cells("pwm-off-delay-ms", delays.pwmOffMs),
    comment("High times in ns. The first entry is off, and the largest stands for 100 %."),
    "brightness-levels = <",
    rows.map((row) => `\t${row}`),
    ">;",
    cells("default-brightness-level", Math.floor(0.75 * levelsNs.length)),
  );
}
