/** Prints the figures that docs/circuit.md quotes: `npm run figures:circuit`. */
import { PANEL_MICROFARADS } from "../../core/circuit/panel-capacitance.js";
import { builtInProfiles } from "../../core/profile/library.js";
import { railsOf } from "../../core/profile/rating.js";
import { partsOf } from "../lookup.js";
import { SHEETS } from "../reference.js";
import { CORNERS } from "./corner.js";
import type { Corner } from "./corner.js";
import * as buses from "./measure-buses.js";
import { SIGNAL_GROUPS, measureFault } from "./measure-faults.js";
import { plugSupply, turnSupply } from "./measure-inputs.js";
import * as levels from "./measure-levels.js";
import { DISABLE_MS, extremeRamps, measureRamp } from "./measure-ramps.js";
import { measureShort } from "./measure-shorts.js";

function format(value: number): string {
  return String(Number(value.toPrecision(3)));
}

function range(values: number[]): string {
  return [...new Set([Math.min(...values), Math.max(...values)].map(format))].join(" to ");
}

/** The range of each number that the measurements have. */
function print(title: string, measurements: object[]): void {
  const entries = measurements.flatMap((each): [string, unknown][] => Object.entries(each));
  const names = entries.filter(([, value]) => typeof value === "number").map(([name]) => name);
  const ranges = [...new Set(names)].map((name) => {
    const values = entries.filter(([each]) => each === name).map(([, value]) => Number(value));
    return `${name} ${range(values)}`;
  });
  console.log(`${title}: ${ranges.join(", ")}`);
}

function printCorners(title: string, measure: (board: { corner: Corner }) => object): void {
  print(
    title,
    CORNERS.map((corner) => measure({ corner })),
  );
}

for (const [rail, supplyVolts] of [
  ["VDD", 3.3],
  ["VLED", 12],
] as const) {
  const { typ, max } = PANEL_MICROFARADS[rail];
  const run = { rail, supplyVolts, panelMicrofarads: typ };
  print(`${rail} at ${supplyVolts} V, typical, no load`, [measureRamp(run)]);
  printCorners(`${rail} when USB goes, ${max} µF`, (board) => ({
    fallMs: measureRamp({ ...board, ...run, panelMicrofarads: max, usbOffMs: DISABLE_MS }).fallMs,
  }));
  printCorners(`${rail} ADC`, (board) => levels.adcResponse(board, rail, supplyVolts));
}

for (const profile of builtInProfiles())
  for (const rail of railsOf(profile))
    print(`${rail} of ${profile.id}`, extremeRamps(profile, rail));

for (const [rail, volts] of [
  ["VDD", 3.3],
  ["VDD", 5.5],
  ["VLED", 12],
  ["VLED", 28],
] as const)
  for (const when of ["before", "after"] as const)
    printCorners(`Short on ${rail} at ${volts} V, ${when} power-up`, (board) =>
      measureShort(board, rail, volts, when),
    );

for (const [rail, volts] of [
  ["VDD", 12],
  ["VDD", 28],
  ["VDD", -28],
  ["VLED", -28],
] as const)
  printCorners(`${volts} V plugged into ${rail}`, (board) => plugSupply(board, rail, volts));
printCorners("VDD turned up to 28 V", (board) => turnSupply(board, "VDD", 3.3, 28));

const high = levels.allLines("A1", "high");
printCorners("Logic volts", (board) => ({
  highInto100k: Math.min(...levels.lineVolts(board, high, 100_000)),
  highInto10k: Math.min(...levels.lineVolts(board, high, 10_000)),
  overruled: Math.max(...levels.lineVolts(board, { ...high, ...levels.allLines("A2", "low") })),
  inReset: Math.max(...levels.lineVolts(board, {})),
  withoutUsb: levels.unpoweredVolts(board),
}));
printCorners("Volts at the companion's PWM pins", (board) => ({
  shorted: levels.pwmPinVolts(board, "high", 0).driver,
  sensedAt3v3: levels.pwmPinVolts(board, "low", 3.3).sense,
}));
printCorners("Hot-plug volts, from 4.7 V into 10k", (board) => ({
  plugged: levels.sourceHpdVolts(board, "high", 4.7, 10_000),
  inReset: levels.sourceHpdVolts(board, "pull-down", 4.7, 10_000),
}));
for (const load of ["rom", "idle rom", "short"] as const)
  printCorners(`EDID supply with a ${load}`, (board) => levels.edidSupply(board, "high", load));

for (const net of SIGNAL_GROUPS.flatMap(({ nets }) => nets)) {
  const faults = CORNERS.map((corner) => measureFault({ corner }, [net], [0, 12, 28]));
  const worst = faults
    .flatMap(({ stresses }) => stresses)
    .filter(({ name }) => !name.endsWith("supplyVolts"))
    .toSorted((one, two) => two.value / two.rating - one.value / one.rating)
    .filter(({ name }, index, all) => all.findIndex((each) => each.name === name) === index)
    .slice(0, 2)
    .map(({ name, value, rating }) => `${name} ${format(value)} of ${rating}`);
  print(`0, 12 and 28 V on ${net} (${worst.join("; ")})`, faults);
}

for (const picofarads of [50, 100, 150]) {
  for (const source of [...buses.VIDEO_SOURCES, buses.SOURCE_WITHOUT_PULL_UPS])
    printCorners(`DDC, ${source.name}, ${picofarads} pF`, (board) =>
      buses.measureDdc(board, "SDA", source, picofarads),
    );
  printCorners(`Link, ${picofarads} pF`, (board) => ({
    riseNs: buses.linkRiseNs(board, "SDA", picofarads),
  }));
  printCorners(`EDID bus, ${picofarads} pF`, (board) =>
    buses.measureEdidBus(board, "SDA", picofarads),
  );
}

const types = new Map(partsOf(SHEETS).map(({ type }) => [type.label, type]));
for (const { label, datasheet, figures } of types.values()) {
  const unchecked = Object.keys(figures).filter((name) => !figures[name]?.where);
  if (datasheet && unchecked.length > 0)
    console.log(`Unchecked, ${label}: ${unchecked.join(", ")}`);
}
