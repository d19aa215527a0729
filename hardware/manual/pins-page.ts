/** The pin tables: the controller on each of its boards, the companion, and the jig's connectors. */
import { readFileSync } from "node:fs";
import { pinsOf } from "../../core/image/boards.js";
import { packagePath } from "../../core/package-files.js";
import { partsOf } from "../lookup.js";
import type { Part, Sheet } from "../netlist.js";
import { code, escaped, page, table } from "./markdown.js";
import { CONNECTOR_JOBS, CONTROLLER_JOBS, COMPANION_JOBS } from "./pin-jobs.js";

const BOARDS = { pico: "Pico", esp32s2: "ESP32-S2", esp32s3: "ESP32-S3" } as const;

export function pinsPage(sheets: Sheet[]): string {
  const parts = partsOf(sheets);
  const named = (reference: string): Part =>
    required(
      parts.find((part) => part.reference === reference),
      `The circuit has no ${reference}.`,
    );
  return page(
    "Pins",
    `This page lists the pins of the controller, the companion and the jig's connectors. The numbers are GPIO numbers, not
positions on a header. The Net column gives each wire's name in the [schematic](schematic.md). For the panels' own
connectors, see [Building the jig](building.md#panel-connectors).`,
    "## Controller (A1)",
    controllerTable(named("A1")),
    powerPins(named("A1"), Object.keys(pinsOf("pico"))),
    `\`WAKE\` is the pin on which the firmware makes dummy SPI transfers, which keep
[the runtime from sleeping](architecture.md#workarounds-for-the-runtime). If a companion is fitted, the companion generates
PWM, and the controller holds its own \`PWM\` pin low.`,
    "## Companion (A2)",
    `The companion records the controller's lines. If the controller fails, [the guard](safety.md#the-guard) drives them
instead, to power the panel down.`,
    companionTable(named("A2")),
    powerPins(named("A2"), [...companionPins().keys()]),
    "## The jig's connectors",
    "There is no board layout, so these pins have names but no numbers. Label them on your own board.",
    ...parts.filter(({ type }) => type.kind === "connector").flatMap(connectorSection),
  );
}

function controllerTable(controller: Part): string {
  const boards = (Object.keys(BOARDS) as (keyof typeof BOARDS)[]).map(pinsOf);
  return table(
    ["Controller", ...Object.values(BOARDS), "Net", "Job"],
    Object.keys(pinsOf("pico")).map((pin) => [
      code(pin),
      ...boards.map((pins) => String(pins[pin])),
      netOn(controller, pin),
      jobOf(CONTROLLER_JOBS, controller, pin),
    ]),
  );
}

function companionPins(): Map<string, string> {
  const source = readFileSync(packagePath("companion/pins.h"), "utf8");
  const defined = [...source.matchAll(/^#define PIN_(\w+) (\d+)/gm)];
  return new Map(defined.map(([, pin = "", gpio = ""]) => [pin, gpio]));
}

function companionTable(companion: Part): string {
  return table(
    ["Companion", "Pico", "Net", "Job"],
    [...companionPins()].map(([pin, gpio]) => [
      code(pin),
      gpio,
      netOn(companion, pin),
      jobOf(COMPANION_JOBS, companion, pin),
    ]),
  );
}

function powerPins(board: Part, gpios: string[]): string {
  const pins = Object.keys(board.pins).filter((pin) => !gpios.includes(pin));
  return table(
    ["Power pin", "Net"],
    pins.map((pin) => [code(pin), netOn(board, pin)]),
  );
}

function connectorSection(connector: Part): string[] {
  const { reference, pins } = connector;
  const { title, jobs } = required(
    CONNECTOR_JOBS[reference],
    `Describe ${reference} in hardware/manual/pin-jobs.ts.`,
  );
  return [
    `### ${escaped(reference)}: ${title}`,
    table(
      ["Pin", "Net", "Goes to"],
      Object.keys(pins).map((pin) => [
        code(pin),
        netOn(connector, pin),
        jobOf(jobs, connector, pin),
      ]),
    ),
  ];
}

function netOn({ pins }: Part, pin: string): string {
  const net = pins[pin];
  return net === undefined ? "None" : code(net);
}

function jobOf(jobs: Record<string, string>, { reference }: Part, pin: string): string {
  return required(jobs[pin], `Describe ${reference}'s pin ${pin} in hardware/manual/pin-jobs.ts.`);
}

function required<T>(value: T | undefined, problem: string): T {
  if (value === undefined) throw new Error(problem);
  return value;
}
