import { RAILS } from "../../../core/profile/edges.js";
import type { RailName } from "../../../core/profile/edges.js";
import type { Profile } from "../../../core/profile/schema.js";
import { wiresInOrder } from "../../../core/trace/wires.js";
import type { Signal } from "../waveform-store/signal.js";
import type { Waveforms } from "../waveform-store/waveforms.js";

/** Follows a jig's wires from the time that it is opened. */
export interface JigWaveforms {
  /** The present, on their time axis. */
  readonly nowNs: number;
  /** Brought up to the present. */
  read(): Waveforms;
  close(): void;
}

/** More than two hours of PWM at 20 kHz. */
export const JIG_CAPACITY_BYTES = 1e9;

export function addCurrentLanes(
  waveforms: Waveforms,
  profile: Profile | undefined,
): Map<RailName, Signal> {
  const rails = RAILS.filter((rail) => wiresInOrder(profile).includes(rail));
  return new Map(
    rails.map((rail) => [
      rail,
      waveforms.addLane({ name: `${rail} current`, kind: "analogue", unit: "A" }),
    ]),
  );
}
