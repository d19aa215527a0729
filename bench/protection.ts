/** How soon each board's firmware cuts a short and an over-voltage, and how late its steps are. */
import { CONTROLLER_NAMES } from "../core/image/board-names.js";
import { withClient } from "../host/jig/jig.js";
import { findProfile } from "../core/profile/library.js";
import { ratingOf } from "../core/profile/rating.js";
import { runPlan } from "../host/jig/run/run-plan.js";
import { NS_PER_MS } from "../core/trace/trace.js";
import type { FaultName } from "../sim/fault-names.js";
import { injectFaultNow } from "../sim/faults.js";
import { modelFor } from "../sim/parts/jig-model.js";
import { VirtualJig } from "../sim/virtual-jig.js";
import { markdownTable } from "./markdown-table.js";
import { POOR_PARTS } from "./poor-parts.js";

export const PROFILE = findProfile("B101EW05-V7");
const PHASES = 40;
const CYCLES = 20;
/** The watch calls a rail too high from a sixteenth above its rating. */
const HIGH_SHARE = 1 + 1 / 16;

/**
 * Gives the faults in turn to a lit panel, each at a later phase of the watch. Returns the milliseconds
 * until every signal was low: from a short, or from when a rising rail became too high.
 */
export async function cutTimesMs(
  jig: VirtualJig,
  faults: FaultName[],
  count: number,
): Promise<number[]> {
  const { clock, wires, model } = jig;
  const { VIDEO, PWM, LED_EN } = wires.controls;
  let [startNs, lastFallNs] = [0, 0];
  for (const wire of [VIDEO, PWM, LED_EN]) wire.watch(() => (lastFallNs = clock.nanos));
  for (const rail of ["vdd", "vled"] as const) {
    let wasHigh = false;
    wires[rail].watch((volts) => {
      const isHigh = volts > HIGH_SHARE * ratingOf(PROFILE, rail === "vdd" ? "VDD" : "VLED").max;
      if (isHigh && !wasHigh) startNs = clock.nanos;
      wasHigh = isHigh;
    });
  }
  const tookMs: number[] = [];
  await withClient(jig, async (client) => {
    await client.loadProfile(PROFILE);
    await client.setBrightness(90);
    for (let turn = 0; turn < count; turn++) {
      await client.setPower(true);
      await client.settle();
      clock.after((20 + 1.3 * turn) * NS_PER_MS, () => {
        startNs = clock.nanos;
        injectFaultNow(jig, PROFILE, faults[turn % faults.length] as FaultName);
      });
      while ((await client.status()).state !== "off");
      tookMs.push((lastFallNs - startNs) / NS_PER_MS);
      const healthy = modelFor(PROFILE);
      for (const rail of ["VDD", "VLED"] as const) Object.assign(model[rail], healthy[rail]);
      await client.stored();
      await client.clearFault();
    }
  });
  return tookMs;
}

export async function protectionFigures(): Promise<string> {
  const rows: string[][] = [];
  for (const board of CONTROLLER_NAMES) {
    for (const companion of [true, false]) {
      const create = (): Promise<VirtualJig> =>
        VirtualJig.create(PROFILE, { board, companion, ...POOR_PARTS });
      const worstMs = async (...faults: FaultName[]): Promise<string> =>
        Math.max(...(await cutTimesMs(await create(), faults, PHASES))).toFixed(1);
      const { stepExcessMs } = await runPlan(await create(), { profile: PROFILE, cycles: CYCLES });
      rows.push([
        `${board}, ${companion ? "with" : "without"} companion`,
        await worstMs("vdd-short", "vled-short"),
        await worstMs("vdd-overvolt", "vled-overvolt"),
        stepExcessMs?.mean.toFixed(2) ?? "",
      ]);
    }
  }
  return markdownTable(["Board", "Short, ms", "Over-voltage, ms", "Mean excess, ms"], rows);
}
