/** What a run's verdicts rest on. */
import { settledVoltsOf } from "../../../sim/parts/jig-model.js";
import type { VirtualJig } from "../../../sim/virtual-jig.js";
import type { Check } from "../../checker/check.js";
import type { Judgement } from "../../checker/checker.js";
import type { JigClient } from "../../../core/client/jig-client.js";
import type { JigEvent } from "../../../core/client/log-entries.js";
import type { LogPart } from "../../../core/client/log-reader.js";
import type { Profile } from "../../../core/profile/schema.js";
import type { EvidenceSource } from "../../record/run-record.js";
import { RenewableChecker } from "./renewable-checker.js";

export interface Evidence {
  readonly source: EvidenceSource;
  /** Called with the panel off, and what the jig had logged before the run. */
  begin(client: JigClient, earlier: readonly JigEvent[]): Promise<void> | void;
  /** Called now and then, with the events since the last call. */
  collect(client: JigClient, events: LogPart<JigEvent>): Promise<void> | void;
  /** Whether a pass needs this check to have been measured. */
  isOwed(check: Check): boolean;
  /** Evidence from wires may go on afterwards, and is then judged from there. */
  finish(): Judgement;
  /** Stops following the wires, which cost time for as long as they are judged. */
  detach?(): void;
}

export function isGapLimit({ severity, gap }: Check): boolean {
  return severity === "limit" && gap !== undefined;
}

/** With `startsAtBoot`, the first off time counts from now. Without, it is not measured. */
export function wireEvidence(
  jig: VirtualJig,
  profile: Profile,
  startsAtBoot = jig.isNew,
): Evidence {
  const checker = new RenewableChecker(profile, {
    railVolts: settledVoltsOf(jig.model),
    startsAtBoot,
    onBoardPwm: jig.companion === undefined,
  });
  return {
    source: "simulated-wires",
    detach: jig.wires.traceConnector(checker),
    begin() {},
    collect() {},
    isOwed: isGapLimit,
    finish: () => checker.finish(jig.clock.nanos),
  };
}
