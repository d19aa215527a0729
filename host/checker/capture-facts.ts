/** What the checker must know of a trace that an instrument has sampled, and that starts anywhere. */
import type { RailName } from "../../core/profile/edges.js";
import type { ConnectorWire } from "../../core/trace/trace.js";

export interface WireSampling {
  /** A change came at most this long before it was seen. 0 if the times are exact. */
  sampleNs: number;
  /** Samples of a rail that are further apart are a step, not two points on a ramp. */
  rampSampleNs: number;
  /** The values are the corners of a drawn waveform, so the straight line between two is the rail itself. */
  isDrawn?: boolean;
}

export interface CaptureFacts extends WireSampling {
  /** For a wire whose sampling is not the capture's, as in one of several files. */
  wires?: Partial<Record<ConnectorWire, WireSampling>>;
  /** A PWM that the panel allows could be too fast for the samples, and look like a slower one. */
  pwmMayAlias: boolean;
  /** The shortest pulse that the panel allows could fall between two samples. */
  pwmMayHide?: boolean;
  /** They have no channel, or one with no values. */
  missingWires: readonly ConnectorWire[];
  rails: Partial<Record<RailName, AnalogueRailFacts | DigitalRailFacts>>;
}

interface RailFacts {
  /** Otherwise no gap to or from the rail is measured. */
  hasEdges: boolean;
}

export interface AnalogueRailFacts extends RailFacts {
  kind: "analogue";
  /** How far past a threshold a sample must be to show by itself that the rail has crossed. */
  bandVolts: number;
  /** Of the rail's noise and ripple. */
  sigmaVolts?: number;
  /** Its level is only where the trace starts, so a fall may have begun before that. */
  mayStartInFall?: boolean;
  noise: Noise;
}

export interface DigitalRailFacts extends RailFacts {
  kind: "digital";
  /** The longest that its unseen ramps are taken to be. */
  riseNs: number;
  fallNs: number;
}

export interface Noise {
  /** The furthest that noise takes one sample. Averaging shrinks it. */
  peakVolts: number;
  /** What averaging does not shrink: half of the ADC's step, and the instrument's offset. */
  floorVolts: number;
  /** In an envelope: how far noise alone takes an interval's least and most from its true value. */
  spreadVolts?: number;
  /** No stretch at 0 V shows that it is the instrument's, so it may be the rail's own ripple. */
  mayBeRipple?: boolean;
}

export const NO_NOISE: Noise = { peakVolts: 0, floorVolts: 0 };

export function samplingOfWire(capture: CaptureFacts, wire: ConnectorWire): WireSampling {
  return capture.wires?.[wire] ?? capture;
}

/** The wire that shows when VDD is under load. Without video, the backlight stands in for it. */
export function vddLoadOf(capture: CaptureFacts | undefined): "VIDEO" | "LED_EN" {
  return capture?.missingWires.includes("VIDEO") ? "LED_EN" : "VIDEO";
}
