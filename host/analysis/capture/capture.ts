/** A capture, whatever its format: its channels, and their values as a stream. */

export type ChannelKind = "analogue" | "digital";

export interface Channel {
  name: string;
  /** Its label, or its name without its scope. */
  alias?: string | undefined;
  /** Other names that `--map` takes for it, such as its heading as the file spells it. */
  spellings?: readonly string[] | undefined;
  /** The file does not name it, so `name` only tells its column. */
  isUnnamed?: boolean | undefined;
  /** Undefined where only its values can tell. */
  kind?: ChannelKind | undefined;
  /** What its first values suggest. This tells channels apart, and is too weak to judge by. */
  likelyKind?: ChannelKind | undefined;
  /** Channels that share this are one signal under several names. */
  signal?: string;
  /** Why it can stand for no wire. */
  defect?: string | undefined;
}

export interface SampleSink {
  /** The time of the values that follow. It never goes back. */
  tick(timeNs: number): void;
  /** `slot` counts the channels that were asked for. In volts, or 0 or 1; NaN is not known. */
  value(slot: number, value: number): void;
  /** A reader may ask after a row how many of the next it can pass over, in a first pass. */
  rowsToSkip?(): number;
}

/**
 * A pass through a file that pauses after each stretch of bounded size, so that several can keep in
 * step. It returns what a reader must be told of the file.
 */
export type Pass = Generator<void, string[]> | AsyncGenerator<void, string[]>;

/** In two parts, because one double does not hold a date to the nanosecond. */
export interface Instant {
  wholeMs: number;
  restNs: number;
}

/** What a header tells of the acquisition, in its own words. */
export interface Acquisition {
  instrument?: string | undefined;
  serialNumber?: string | undefined;
  triggerTime?: string | undefined;
}

/** What each format provides. */
export interface CaptureSource {
  format: string;
  channels: Channel[];
  timebase: Timebase;
  acquisition?: Acquisition;
  /** The date of its time 0, if its times are dates. */
  zero?: Instant | undefined;
  pass(channels: readonly Channel[], sink: SampleSink): Pass;
}

export interface Capture extends CaptureSource {
  /** Goes through it all, each time it is called. Returns what a reader must be told of the file. */
  read(channels: readonly Channel[], sink: SampleSink): Promise<string[]> | string[];
}

export type Timebase =
  /** A trace that `run` wrote, in which every change has its true time. */
  | { kind: "exact" }
  /** The file states its sample period. A value stands until the next one. */
  | { kind: "stated"; sampleNs: number }
  /** It lists changes, at whole multiples of `tickNs`. */
  | { kind: "changes"; tickNs: number }
  /** It lists samples or changes, all in the same rows or each channel at its own times. */
  | { kind: "rows"; areShared: boolean };
