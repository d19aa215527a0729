/** What the server tells the page. A message holds only the keys whose values have changed. */
export interface View {
  menus: Menus;
  controls: Controls;
  picture: Picture;
  /** For each viewer, what tells its waveforms from those before. None while there are none. */
  waveforms: Record<WaveformSource, string | null>;
  capture: CaptureControls | null;
  /** Markup for each of the capture's channels, once they have been read. */
  previews: string[];
  /** Markup for the element whose id follows the prefix. None of these has a field in it. */
  [region: `html:${string}`]: string;
}

export interface Menus {
  panels: { key: number; words: string }[];
  plans: { name: string; description: string; cycles: number }[];
  /** None on a real jig. */
  faults: { name: string; words: string }[];
}

export interface Controls {
  panel: number | null;
  percent: number;
  hz: number;
  hzRange: [min: number, max: number];
  dcr: boolean;
  hasDcr: boolean;
  /** The jig answers, and no plan has it. */
  isFree: boolean;
  isOff: boolean;
  isRunning: boolean;
  /** Of a running plan, from 0 to 1. */
  progress: number;
  isLatched: boolean;
  isReal: boolean;
  hasCompanion: boolean;
  hasIsolator: boolean;
  /** The key of one that awaits the user's word. */
  unknownEdid: number | null;
  injected: string | null;
  hasVerdict: boolean;
}

export interface Picture {
  width: number;
  height: number;
  shows: "pattern" | "white" | "black" | "unknown";
  /** Of full brightness, from 0 to 1. */
  light: number;
  words: string;
}

export type WaveformSource = "jig" | "capture";

export interface CaptureControls {
  key: number;
  panel: number;
  /** What a channel can be used as. */
  roles: { role: string; words: string }[];
  channels: { place: number; name: string; role: string }[];
  canCheck: boolean;
}

/** Small enough for the server to take one between two polls of the jig. */
export const UPLOAD_PIECE_BYTES = 2 * 1024 * 1024;
