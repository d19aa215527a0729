/** What a viewer asks of some waveforms, and what it gets. A value that is not known is null. */

export interface Span {
  fromNs: number;
  toNs: number;
}

export interface WindowQuery {
  /** "cycle" is the latest power cycle, or all if there is none. */
  span: Span | "all" | "cycle";
  /** One for each pixel. */
  columns: number;
  cursorsNs: number[];
}

/** A column in which a signal changes. In any other it holds its value. */
export interface Column {
  at: number;
  /** Of its first change. */
  edgeNs: number;
  min: number | null;
  max: number | null;
  last: number | null;
  /** Over time, if it holds so many changes that they cannot be told apart. For PWM, this is the duty. */
  mean?: number | undefined;
}

export interface LaneFacts {
  name: string;
  kind: "analogue" | "digital";
  unit?: "V" | "A" | undefined;
}

export interface LaneWindow extends LaneFacts {
  /** The values at its bottom and its top, at any zoom. */
  range: [least: number, most: number];
  /** Its value as the window begins. */
  first: number | null;
  columns: Column[];
  /** Nothing is known of it after this. */
  endNs: number;
  atCursors: (number | null)[];
}

/** One DDC transfer, or several that are too close together to be told apart. */
export interface TransferMark extends Span {
  words: string;
}

export interface WaveformWindow extends Span {
  /** All that there is. */
  whole: Span;
  lanes: LaneWindow[];
  /** None if the bus is not traced. */
  transfers?: TransferMark[] | undefined;
  notes: string[];
}
