/** What the monitors make of each rail's level at the panel, for the companion's ADC to be calibrated by. */
import type { Circuit } from "../../../core/circuit/schema.js";
import type { Draw } from "../../../core/client/draw.js";
import type { JigEvent } from "../../../core/client/log-entries.js";
import { PanelbenchLogKind as LogKind } from "../../../core/generated/service.js";
import { LINES, RAILS } from "../../../core/profile/edges.js";
import type { RailName } from "../../../core/profile/edges.js";

/** A reading further from the median is of an excursion, or of a supply that was turned meanwhile. */
const MOST_DEVIATION = 0.01;
const LEAST_STEADY_SHARE = 0.75;

/** The readings under load are used, or for a rail that was on too briefly, its supply's before power. */
export function monitoredLevels(
  circuit: Circuit,
  draws: readonly Draw[],
  events: readonly JigEvent[],
): Partial<Record<RailName, number>> {
  const levels: Partial<Record<RailName, number>> = {};
  for (const rail of RAILS) {
    const loaded = draws.flatMap(({ [rail]: draw }) =>
      draw ? draw.volts - draw.amps * circuit[rail].switchOhms : [],
    );
    const unloaded = events
      .filter(({ kind, subject }) => kind === LogKind.SupplyChecked && LINES[subject] === rail)
      .map(({ value }) => value / 1000);
    const volts = loaded.length > 0 ? loaded : unloaded;
    const median = volts.toSorted((a, b) => a - b)[volts.length >> 1] ?? NaN;
    const steady = volts.filter((one) => Math.abs(one - median) < MOST_DEVIATION * median);
    if (steady.length > LEAST_STEADY_SHARE * volts.length)
      levels[rail] = steady.reduce((sum, one) => sum + one, 0) / steady.length;
  }
  return levels;
}
