/** What is seen at the panel's connector. Rails are in volts; every other wire is 0 or 1. */
export const CONNECTOR_WIRES = ["VDD", "VLED", "VIDEO", "PWM", "LED_EN", "DCR_EN", "HPD"] as const;
export type ConnectorWire = (typeof CONNECTOR_WIRES)[number];

/** What is seen at the video source. */
export const DDC_WIRES = ["DDC_SCL", "DDC_SDA", "SOURCE_HPD"] as const;
export type DdcWire = (typeof DDC_WIRES)[number];

/** Takes a trace as a stream, in order of time. A wire's first value is its state at the start. */
export interface TraceSink<Wire extends string = ConnectorWire> {
  change(timeNs: number, wire: Wire, value: number): void;
}

export const NS_PER_US = 1000;
export const NS_PER_MS = 1_000_000;
export const NS_PER_S = 1_000_000_000;

export function toMillivolts(volts: number): number {
  return Math.round(volts * 1000) / 1000;
}
