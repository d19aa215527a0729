/** Runs a plan on a jig, and makes the record of the run. */
import { FAULTS } from "../../../sim/fault-names.js";
import { forgetPastFault } from "../../../sim/faults.js";
import type { VirtualJig } from "../../../sim/virtual-jig.js";
import type { Check } from "../../checker/check.js";
import { fetchable, judgeEdidFetch } from "../../checker/edid-checks.js";
import { faultJson } from "../../../core/client/faults.js";
import { PROTOCOL_VERSION } from "../../../core/client/jig-client.js";
import { toHex } from "../../../core/edid/blocks.js";
import { InputError, JigError, messageOf } from "../../../core/errors.js";
import { withClient } from "../jig.js";
import type { Jig } from "../jig.js";
import { DEFAULT_PLAN, findPlan } from "../../plan/library.js";
import { MAX_CYCLES } from "../../plan/schema.js";
import { scriptOf } from "../../plan/script.js";
import { EDGES } from "../../../core/profile/edges.js";
import type { LineName } from "../../../core/profile/edges.js";
import { restMsOf } from "../../../core/profile/rest.js";
import type { Profile } from "../../../core/profile/schema.js";
import { genericLimitsField } from "../../record/generic-limits.js";
import { outcomeOf, recordHead } from "../../record/record.js";
import type { Ending } from "../../record/record.js";
import type { RunRecord } from "../../record/run-record.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";
import { Runner } from "./runner.js";
import type { RunOptions } from "./runner.js";
import type { SourceTracker } from "./source-tracker.js";

/** Beyond the profile's longest gap: a lease, or a rail's fall, is over by then. */
const REST_PATIENCE_MS = 4000;

/**
 * Runs a plan, and judges it. Whatever happens, the panel is powered down if the jig can be reached.
 * Only bad input throws.
 */
export async function runPlan(jig: Jig, options: RunOptions): Promise<RunRecord> {
  const { plan = findPlan(DEFAULT_PLAN), cycles = plan.cycles } = options;
  if (!Number.isInteger(cycles) || cycles < 1 || cycles > MAX_CYCLES)
    throw new InputError(`cycles is ${cycles}, but must be a whole number from 1 to ${MAX_CYCLES}`);
  const { profile } = options;
  const script = scriptOf(plan, options);
  if (jig.kind !== "port") forgetPastFault(jig);
  const [started, startMs] = [new Date(), jig.bus.timestamp];
  const runner = new Runner(jig, script, cycles, options);
  const stop = await withClient(jig, (client) => runner.execute(client)).then(
    () => undefined,
    asError,
  );
  const isBadInput = stop instanceof InputError && !runner.isInterruption(stop);
  const leftOn = jig.kind !== "port" && stop && !isBadInput ? await waitUntilOff(jig, profile) : [];
  const { evidence, preflight, player, sweeper, source, status, fault, clearedFault } = runner;
  evidence.detach?.();
  runner.hotPlug.detach();
  if (isBadInput) throw stop;

  const {
    checks: judged,
    stepExcessMs,
    stretchedPwmPeriods,
    timing,
    excerpts,
    cycles: seen,
  } = runner.judge();
  const edidChecks = judgeEdidFetch(fetchable(script.edid.bytes), source.fetch);
  const checks = [
    ...judged,
    ...edidChecks,
    ...runner.hotPlug.checks(),
    ...preflight.checks(),
    ...player.checks(),
    ...(sweeper?.checks() ?? []),
  ];
  const unseen =
    seen < player.powerUps
      ? new JigError(`the evidence holds ${seen} of ${player.powerUps} cycles`)
      : undefined;
  const isOwed = (check: Check): boolean =>
    evidence.isOwed(check) && isSwitched(check, script.lines);
  const ending: Ending = runner.isInterruption(stop)
    ? { outcome: "aborted", cause: "interrupted" }
    : outcomeOf(checks, stop ?? unseen ?? ddcError(edidChecks) ?? runner.hotPlug.error(), isOwed);
  const draws = runner.meter.plot.filter(({ VDD, VLED }) => VDD ?? VLED);
  return {
    ...recordHead(
      jig.kind === "port" ? ending : simulatedEnding(ending, jig, leftOn),
      started,
      options,
    ),
    ...(fault ? { fault: faultJson(fault) } : {}),
    ...(clearedFault ? { clearedFault: faultJson(clearedFault) } : {}),
    jig: jigFacts(jig, runner),
    evidence: evidence.source,
    unchecked: status ? preflight.unchecked(status) : [],
    allowUnchecked: options.allowUnchecked ?? false,
    outsideDatasheet: sweeper?.hasLeftDatasheet ?? false,
    durationMs: jig.bus.timestamp - startMs,
    cycles: { asked: cycles, completed: runner.completed },
    checks,
    ...genericLimitsField(checks),
    ...(sweeper ? { margin: sweeper.result() } : {}),
    ...(stepExcessMs ? { stepExcessMs } : {}),
    stretchedPwmPeriods,
    ...(timing ? { timing } : {}),
    ...(excerpts ? { excerpts } : {}),
    ...(draws.length > 0 ? { draws } : {}),
    ...(source.isServing ? { ddc: ddcFacts(source, script.edid.bytes) } : {}),
    ...(player.rom ? { attachedEdidHex: toHex(player.rom, "") } : {}),
    events: runner.events,
    plan,
    profile,
  };
}

/** The record of a run whose port could not even be opened. */
export function unreachedRecord(port: string, error: Error, options: RunOptions): RunRecord {
  const { profile, plan = findPlan(DEFAULT_PLAN), cycles = plan.cycles } = options;
  return {
    ...recordHead({ outcome: "error", cause: error.message }, new Date(), options),
    jig: { kind: "port", companion: false, monitors: [], isolator: false, port },
    evidence: "none",
    unchecked: [],
    allowUnchecked: options.allowUnchecked ?? false,
    outsideDatasheet: false,
    durationMs: 0,
    cycles: { asked: cycles, completed: 0 },
    checks: [],
    stretchedPwmPeriods: 0,
    events: { entries: [], omitted: 0 },
    plan,
    profile,
  };
}

/** The panel has no part in serving the EDID, so this is the jig's failure. */
function ddcError(edidChecks: readonly Check[]): JigError | undefined {
  const broken = edidChecks.filter(({ verdict }) => verdict === "fail").map(({ name }) => name);
  if (broken.length === 0) return undefined;
  return new JigError(
    `the jig did not serve the EDID properly (${broken.join("; ")}); do the DDC wires rise too slowly for this clock?`,
  );
}

function isSwitched({ gap }: Check, lines: ReadonlySet<LineName>): boolean {
  return !gap || [gap.from, gap.to].every((edge) => lines.has(EDGES[edge].line));
}

function jigFacts(jig: Jig, { status, firmwareVersion, circuit }: Runner): RunRecord["jig"] {
  return {
    kind: jig.kind,
    companion: status?.hasCompanion ?? false,
    monitors: status?.monitors ?? [],
    isolator: status?.hasIsolator ?? false,
    ...(firmwareVersion ? { firmwareVersion, protocolVersion: PROTOCOL_VERSION } : {}),
    ...(circuit ? { circuit } : {}),
    ...(jig.kind === "port" ? { port: jig.path } : simulatedFacts(jig)),
  };
}

function simulatedFacts({ fault, board, imperfections }: VirtualJig): Partial<RunRecord["jig"]> {
  return { ...(fault ? { simulatedFault: fault } : {}), board, imperfections };
}

function ddcFacts(
  { fetch, khz, reads, omitted }: SourceTracker,
  edid: Uint8Array,
): RunRecord["ddc"] {
  return { ...(fetch ? { khz } : {}), edidHex: toHex(edid, ""), reads, omitted };
}

/** The trace goes on until the wires are at rest, whether or not the host is still heard. */
export async function waitUntilOff(jig: VirtualJig, profile: Profile): Promise<LineName[]> {
  const longestMs = Math.max(...profile.sequence.gaps.map(({ minMs = 0 }) => minMs));
  const leftOn = await jig.waitUntilOff(longestMs + REST_PATIENCE_MS);
  await jig.clock.advanceUnpaused(restMsOf(profile) * NS_PER_MS);
  return leftOn;
}

/** Adds what only the simulator knows. A fault that the jig lacks the parts to notice is no pass. */
function simulatedEnding(ending: Ending, { fault }: VirtualJig, leftOn: LineName[]): Ending {
  const remarks = leftOn.length > 0 ? [`${leftOn.join(", ")} stayed on`] : [];
  if (!fault)
    return remarks.length > 0
      ? { ...ending, cause: [ending.cause, ...remarks].join("; ") }
      : ending;
  const { of, words } = FAULTS[fault];
  const { outcome, cause = "the jig noticed nothing" } = ending;
  return {
    outcome: outcome !== "pass" ? outcome : of === "panel" ? "fail" : "error",
    cause: [`${cause} (simulated fault ${fault}: ${words})`, ...remarks].join("; "),
  };
}

function asError(error: unknown): Error {
  return error instanceof Error ? error : new Error(messageOf(error));
}
