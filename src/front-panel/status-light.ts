/** What the LED shows, as a function of time. */
import { PanelbenchFault as Fault, PanelbenchState as State } from "@devicescript/core";

export const BEAT_MS = 100;

export function isLightOn(beat: number, state: State, fault: Fault, hasProfile: boolean): boolean {
  if (fault !== Fault.None) {
    // A flash of 1.2 s for each ten of the fault's number, one of 0.3 s for each unit, then a pause.
    const tensBeats = 15 * Math.idiv(fault, 10);
    const unitsBeats = 6 * (fault % 10);
    const at = beat % (tensBeats + unitsBeats + 15);
    if (at < tensBeats) return at % 15 < 12;
    return at < tensBeats + unitsBeats && (at - tensBeats) % 6 < 3;
  }
  if (!hasProfile) return beat % 20 < 10;
  if (state === State.Off) return beat % 20 === 0;
  return state === State.Rising || state === State.Falling ? (beat & 1) === 0 : true;
}
