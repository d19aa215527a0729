/** Holds each gap in the companion's recording of a run against the same gap on the true wires. */
import { EdgeFinder } from "../host/checker/edge-finder.js";
import { GapJudge } from "../host/checker/gap-judge.js";
import { LevelHistory } from "../host/checker/level-history.js";
import type { RailName } from "../core/profile/edges.js";
import { gapSpanText } from "../core/profile/gap-text.js";
import type { Profile } from "../core/profile/schema.js";
import type { RunRecord } from "../host/record/run-record.js";
import { runPlan } from "../host/jig/run/run-plan.js";
import { NS_PER_MS } from "../core/trace/trace.js";
import { settledVoltsOf } from "../sim/parts/jig-model.js";
import type { VirtualJig } from "../sim/virtual-jig.js";

export interface GapError {
  name: string;
  /** Of the differences' sizes, so that errors either way do not cancel. */
  meanMs: number;
  worstMs: number;
}

/** Plays the default plan, judged as a real jig is. Throws unless both traces have the same gaps. */
export async function gapErrors(
  jig: VirtualJig,
  profile: Profile,
  cycles: number,
): Promise<{ record: RunRecord; errors: GapError[] }> {
  const railVolts = settledVoltsOf(jig.model);
  const [truth, recorded] = [gapLengths(profile, railVolts), gapLengths(profile, railVolts)];
  jig.wires.traceConnector(truth.finder);
  const copyRecording = (): EdgeFinder => recorded.finder;
  const record = await runPlan(jig, { profile, cycles, evidence: "jig", copyRecording });
  for (const { finder } of [truth, recorded]) finder.finish(jig.clock.nanos);

  const errors = profile.sequence.gaps.flatMap((gap, index) => {
    const [real = [], seen = []] = [truth.lengthsMs[index], recorded.lengthsMs[index]];
    const name = gapSpanText(gap);
    if (real.length !== seen.length)
      throw new Error(`${name} came ${real.length} times, but was recorded ${seen.length} times`);
    const offMs = real.map((ms, at) => Math.abs(ms - (seen[at] ?? NaN)));
    const meanMs = offMs.reduce((sum, ms) => sum + ms, 0) / offMs.length;
    return offMs.length > 0 ? [{ name, meanMs, worstMs: Math.max(...offMs) }] : [];
  });
  return { record, errors };
}

function gapLengths(
  profile: Profile,
  railVolts: Record<RailName, number>,
): { finder: EdgeFinder; lengthsMs: number[][] } {
  const history = new LevelHistory();
  const lengthsMs = profile.sequence.gaps.map((): number[] => []);
  const judges = profile.sequence.gaps.map(
    (gap, index) =>
      new GapJudge(gap, history, undefined, (fromNs, toNs) =>
        lengthsMs[index]?.push((toNs - fromNs) / NS_PER_MS),
      ),
  );
  const finder = new EdgeFinder(profile, railVolts, (change) => {
    for (const judge of judges) judge.see(change, { cycle: history.cycle, timeNs: change.timeNs });
    history.record(change);
  });
  return { finder, lengthsMs };
}
