import { fallMsOf, riseMsOf, usualLoadOf } from "../../core/circuit/ramps.js";
import { REFERENCE_CIRCUIT } from "../../core/circuit/reference.js";
import type { Circuit } from "../../core/circuit/schema.js";
import { supplyFitOf, usualSupplyVolts } from "../../core/circuit/supplies.js";
import type { RailName } from "../../core/profile/edges.js";
import { loadLimitsOf } from "../../core/profile/load-limits.js";
import { edidOf, isOffTime } from "../../core/profile/parse.js";
import { scheduleOf } from "../../core/profile/schedule.js";
import type { Profile } from "../../core/profile/schema.js";
import { toMillivolts } from "../../core/trace/trace.js";
import type { SwitchModel } from "./load-switch.js";
import type { PanelModel } from "./panel.js";

/** The analogue side of a simulated jig. The models read it live, so a fault or a test may change it. */
export interface JigModel extends Record<RailName, SwitchModel> {
  panel: PanelModel;
}

/** A bench supply with a metre of lead. */
export const BENCH_SUPPLY_OHMS = 0.03;
const USUAL_HPD_MS = 80;
const USUAL_INRUSH_AMPS = 2;
/** Of the datasheet's off time. It is made up, so that a sweep has something to find. */
const RESET_SHARE = 0.36;

/** The circuit with this panel on it, and the supplies set to suit both. */
export function modelFor(profile: Profile, circuit: Circuit = REFERENCE_CIRCUIT): JigModel {
  const { usualVddAmps, usualVledWatts } = loadLimitsOf(profile);
  return {
    VDD: switchModelFor(profile, circuit, "VDD"),
    VLED: switchModelFor(profile, circuit, "VLED"),
    panel: {
      attached: true,
      rom: profile.link.type === "lvds" ? edidOf(profile) : undefined,
      hpdDelayMs: hpdDelayMsOf(profile),
      resetMs: RESET_SHARE * (profile.sequence.gaps.find(isOffTime)?.minMs ?? 0),
      vddAmps: usualVddAmps,
      ledWatts: usualVledWatts,
    },
  };
}

/** The levels at which the rails settle before the backlight is lit. Their 10 % and 90 % follow from these. */
export function settledVoltsOf({ VDD, VLED, panel }: JigModel): Record<RailName, number> {
  const droopVolts = panel.vddAmps * (VDD.supplyOhms + VDD.switchOhms);
  return { VDD: toMillivolts(VDD.supplyVolts - droopVolts), VLED: VLED.supplyVolts };
}

function switchModelFor(profile: Profile, circuit: Circuit, rail: RailName): SwitchModel {
  const { inputOhms, shuntOhms, switchOhms, delayMs, limitAmps, limitMs } = circuit[rail];
  // A panel that the circuit cannot serve may be attached all the same.
  const { range } = supplyFitOf(profile, circuit, rail);
  const load = usualLoadOf(profile, rail, usualSupplyVolts(profile, rail, range));
  const inrushAmps = profile.ratings[rail === "VDD" ? "vdd" : "vled"]?.inrushMaxAmps;
  return {
    supplyVolts: load.supplyVolts,
    supplyOhms: BENCH_SUPPLY_OHMS + inputOhms + shuntOhms,
    switchOhms,
    delayMs,
    riseMs: riseMsOf(circuit[rail], load),
    fallMs: fallMsOf(circuit[rail], load),
    inrushAmps: inrushAmps ?? USUAL_INRUSH_AMPS,
    limitAmps: limitAmps ?? Infinity,
    limitMs: limitMs ?? Infinity,
    shorted: false,
  };
}

/** A usual time, unless the profile rules that out. */
function hpdDelayMsOf(profile: Profile): number {
  const ms = Math.min(USUAL_HPD_MS, scheduleOf(profile).hpdTimeoutMs / 2);
  const gaps = profile.sequence.gaps.filter(
    ({ from, to }) => from === "VDD.rise90" && to === "HPD.on",
  );
  const min = Math.max(0, ...gaps.map((gap) => gap.minMs ?? 0));
  const max = Math.min(...gaps.map((gap) => gap.maxMs ?? Infinity));
  return min < ms && ms < max ? ms : (min + Math.min(max, 3 * min + ms)) / 2;
}
