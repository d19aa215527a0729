/** The lines that the jig switches. */
export const LINES = ["VDD", "VIDEO", "VLED", "PWM", "LED_EN", "DCR_EN"] as const;
export type LineName = (typeof LINES)[number];

/** The inputs that a panel may have active low. */
export const INVERTIBLE_LINES = ["PWM", "LED_EN"] as const;
export type InvertibleLine = (typeof INVERTIBLE_LINES)[number];

export const RAILS = ["VDD", "VLED"] as const;
export type RailName = (typeof RAILS)[number];

export function isRail(wire: string): wire is RailName {
  return wire === "VDD" || wire === "VLED";
}

/** Each level is a yes or no that an edge changes. A rail has two: above 10 %, and above 90 %. */
export type Level = Exclude<LineName, RailName> | "HPD" | `${RailName}>${10 | 90}`;

interface EdgeMeaning {
  /** The line whose switching causes the edge. */
  line: LineName;
  level: Level;
  rising: boolean;
  words: string;
}

/** For each line, its edges stand in the order in which they happen. */
export const EDGES = {
  "VDD.rise10": { line: "VDD", level: "VDD>10", rising: true, words: "VDD at 10 %" },
  "VDD.rise90": { line: "VDD", level: "VDD>90", rising: true, words: "VDD up" },
  "HPD.on": { line: "VDD", level: "HPD", rising: true, words: "HPD high" },
  "VDD.fall90": { line: "VDD", level: "VDD>90", rising: false, words: "VDD falling" },
  "VDD.fall10": { line: "VDD", level: "VDD>10", rising: false, words: "VDD down" },
  "VIDEO.on": { line: "VIDEO", level: "VIDEO", rising: true, words: "video on" },
  "VIDEO.off": { line: "VIDEO", level: "VIDEO", rising: false, words: "video off" },
  "VLED.rise10": { line: "VLED", level: "VLED>10", rising: true, words: "VLED at 10 %" },
  "VLED.rise90": { line: "VLED", level: "VLED>90", rising: true, words: "VLED up" },
  "VLED.fall90": { line: "VLED", level: "VLED>90", rising: false, words: "VLED falling" },
  "VLED.fall10": { line: "VLED", level: "VLED>10", rising: false, words: "VLED down" },
  "PWM.on": { line: "PWM", level: "PWM", rising: true, words: "PWM starts" },
  "PWM.off": { line: "PWM", level: "PWM", rising: false, words: "PWM stops" },
  "LED_EN.on": { line: "LED_EN", level: "LED_EN", rising: true, words: "LED_EN high" },
  "LED_EN.off": { line: "LED_EN", level: "LED_EN", rising: false, words: "LED_EN low" },
  "DCR_EN.on": { line: "DCR_EN", level: "DCR_EN", rising: true, words: "DCR_EN high" },
  "DCR_EN.off": { line: "DCR_EN", level: "DCR_EN", rising: false, words: "DCR_EN low" },
} as const satisfies Record<string, EdgeMeaning>;

export type EdgeName = keyof typeof EDGES;
export const EDGE_NAMES = Object.keys(EDGES) as EdgeName[];

/** The edges of one whole cycle: up in the given order of lines, then down in the reverse. */
export function cycleOfEdges(order: readonly LineName[]): EdgeName[] {
  const edgesOf = (line: LineName, rising: boolean): EdgeName[] =>
    EDGE_NAMES.filter((name) => EDGES[name].line === line && EDGES[name].rising === rising);
  return [
    ...order.flatMap((line) => edgesOf(line, true)),
    ...order.toReversed().flatMap((line) => edgesOf(line, false)),
  ];
}

/**
 * PWM counts as stopped once it has been low for this many of the profile's longest periods. The
 * on-board PWM stretches a period to 2.5 at each change, which is not a stop.
 */
export const PWM_STOP_PERIODS = 3;

/** In DisplayPort, a low of HPD up to this long is an interrupt request and not an unplugging. */
export const HPD_PULSE_MS = 2;

/** A gap between a rail's 10 % and 90 %, whose length is the load switch's doing. */
export function isRamp(gap: { from: EdgeName; to: EdgeName }): boolean {
  const [from, to] = [EDGES[gap.from], EDGES[gap.to]];
  return from.line === to.line && from.rising === to.rising && gap.to !== "HPD.on";
}
