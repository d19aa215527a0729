/** The plan that is running, and the records of those that have run. */
import type { FaultEntry } from "../../core/client/faults.js";
import { messageOf } from "../../core/errors.js";
import { PanelbenchFault as Fault } from "../../core/generated/service.js";
import type { Plan } from "../plan/schema.js";
import type { RunRecord } from "../record/run-record.js";
import { writeReports } from "../report/output-folder.js";
import type { RunOptions } from "../jig/run/runner.js";
import type { LiveJig } from "./live-jig.js";

export interface EndedRun {
  /** From 1. */
  number: number;
  record: RunRecord;
  /** Where its files are, or why they are not. */
  kept?: string;
  /** The jig that it ran on, and where its time 0 lies in that jig's waveforms, if that is known. */
  traced: { jig: number; originNs: number | undefined };
}

export interface RunningPlan {
  name: string;
  serial: string | undefined;
  /** From 0 to 1. */
  share: number;
  cyclesDone: number;
  cycles: number;
  signal: AbortSignal;
}

const KEPT_RUNS = 50;
/** These leave the bench with the panel that has them. Any other fault may be the supply's or the jig's. */
const PANELS_OWN_FAULTS = [
  Fault.NoHpd,
  Fault.WrongPanel,
  Fault.NoPanelRom,
  Fault.UnexpectedRom,
  Fault.VddCollapsed,
  Fault.VledCollapsed,
  Fault.VddOverload,
  Fault.VledOverload,
  Fault.BacklightDark,
  Fault.HpdLost,
  Fault.PanelLost,
];

export class PlanRuns {
  running: RunningPlan | undefined;
  /** Latest first. */
  ended: EndedRun[] = [];
  /** The run whose verdict is in the banner. It goes before it could be taken for another unit's. */
  verdict: EndedRun | undefined;

  /** With `out`, each run's reports go to a folder of their own in it. */
  constructor(private readonly out: string | undefined) {}

  async run(
    live: LiveJig,
    options: RunOptions & { plan: Plan; cycles: number },
    signal: AbortSignal,
  ): Promise<void> {
    const { plan, cycles, profile, serial } = options;
    const running = (this.running = {
      name: plan.name,
      serial,
      share: 0,
      cyclesDone: 0,
      cycles,
      signal,
    });
    try {
      const record = await live.share(profile, (copyRecording) =>
        live.session.run({
          ...options,
          copyRecording,
          signal,
          onProgress: (share) => (running.share = share),
          onCycleDone: (cycle) => (running.cyclesDone = cycle),
        }),
      );
      const number = (this.ended[0]?.number ?? 0) + 1;
      const traced = { jig: live.key, originNs: live.cycles.planOriginNs };
      this.verdict = { number, record, traced, ...this.write(record) };
      this.ended = [this.verdict, ...this.ended].slice(0, KEPT_RUNS);
    } finally {
      this.running = undefined;
    }
  }

  dismissVerdict(): void {
    this.verdict = undefined;
  }

  /** Whether the fault has failed the last unit, which has now given way to one with another serial. */
  isFaultOfLastUnit({ fault, count }: FaultEntry, serial: string | undefined): boolean {
    const last = this.ended[0]?.record;
    const isOtherUnit =
      serial !== undefined && last?.serial !== undefined && serial !== last.serial;
    return isOtherUnit && last.fault?.count === count && PANELS_OWN_FAULTS.includes(fault);
  }

  private write(record: RunRecord): Pick<EndedRun, "kept"> {
    if (this.out === undefined) return {};
    try {
      return { kept: `Written to ${writeReports(this.out, record)}` };
    } catch (error) {
      return { kept: `Not written, so save it from here: ${messageOf(error)}` };
    }
  }
}
