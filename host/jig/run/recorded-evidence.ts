import type { Judgement } from "../../checker/checker.js";
import type { AdcFacts } from "../../checker/supply-judge.js";
import type { Circuit } from "../../../core/circuit/schema.js";
import type { Draw } from "../../../core/client/draw.js";
import { faultText } from "../../../core/client/faults.js";
import type { JigClient } from "../../../core/client/jig-client.js";
import type { JigEvent } from "../../../core/client/log-entries.js";
import type { LogPart } from "../../../core/client/log-reader.js";
import { JigError } from "../../../core/errors.js";
import { PanelbenchFault as Fault } from "../../../core/generated/service.js";
import { railsOf, ratingOf } from "../../../core/profile/rating.js";
import type { Profile } from "../../../core/profile/schema.js";
import type { RecordedRail } from "../../../core/trace/recorded-rail.js";
import { byTime, RecordingDecoder } from "../../../core/trace/recording.js";
import type { Change, Pulse } from "../../../core/trace/recording.js";
import type { TraceSink } from "../../../core/trace/trace.js";
import { isGapLimit } from "./evidence.js";
import type { Evidence } from "./evidence.js";
import { monitoredLevels } from "./monitored-levels.js";
import { waitOutOffTime } from "./off-time.js";
import { RenewableChecker } from "./renewable-checker.js";

/** A plan may never light the backlight. */
const MOST_UNJUDGED = 100_000;

/** The wires as the companion has measured them. */
export class RecordedEvidence implements Evidence {
  readonly source = "recorded-wires";
  readonly isOwed = isGapLimit;
  private readonly decoder: RecordingDecoder;
  /** Until it is known at what levels the rails settle. */
  private unjudged: (Change | Pulse)[] = [];
  private isBroken = false;
  private checker: RenewableChecker | undefined;

  constructor(
    private readonly profile: Profile,
    private readonly circuit: Circuit,
    private readonly copy: TraceSink | undefined,
    private readonly signal: AbortSignal | undefined,
    /** The monitors' readings in the first cycle, so far. */
    private readonly draws: () => readonly Draw[],
  ) {
    this.decoder = new RecordingDecoder(circuit);
  }

  async begin(client: JigClient): Promise<void> {
    await client.markRecording({ restart: true });
    await waitOutOffTime(client, this.profile, this.signal);
    await this.collect(client);
  }

  async collect(client: JigClient, events?: LogPart<JigEvent>): Promise<void> {
    await client.markRecording();
    const { entries, lost, restarted } = await client.readRecording();
    this.isBroken ||= restarted;
    if (this.isBroken) throw new JigError("the companion has reset, and its recording is lost");
    if (lost > 0)
      throw new JigError(
        `${lost} entries of the recording were overwritten; is a wire or a rail noisy?`,
      );
    const { decoder } = this;
    const changes = decoder.decode(
      entries,
      monitoredLevels(this.circuit, this.draws(), events?.entries ?? []),
    );
    if (decoder.adcProblem) throw new JigError(decoder.adcProblem);
    for (const { timeNs, wire, value } of changes) this.copy?.change(timeNs, wire, value);
    this.unjudged = this.unjudged.concat([...changes, ...decoder.pulses].sort(byTime));
    const areSettled = railsOf(this.profile).every((rail) => decoder.settledVolts[rail]);
    if (areSettled || this.checker || this.unjudged.length > MOST_UNJUDGED) this.judge();
    if (decoder.pwmHeld)
      throw new JigError(
        faultText(decoder.pwmHeld === "low" ? Fault.PwmHeldLow : Fault.PwmHeldHigh),
      );
  }

  finish(): Judgement {
    return this.judge().finish(this.decoder.endNs);
  }

  private judge(): RenewableChecker {
    const { profile } = this;
    const { VDD = profile.ratings.vdd.volts.min, VLED = ratingOf(profile, "VLED").min } =
      this.decoder.settledVolts;
    const facts = {
      railVolts: { VDD, VLED },
      startsAtBoot: true,
      roughVolts: true,
      adc: { VDD: adcFactsOf(this.decoder.rails.VDD), VLED: adcFactsOf(this.decoder.rails.VLED) },
      pwmEnvelope: true,
    };
    const checker = (this.checker ??= new RenewableChecker(profile, facts));
    for (const item of this.unjudged.splice(0)) {
      if ("wire" in item) checker.change(item.timeNs, item.wire, item.value);
      else checker.pulse(item);
    }
    return checker;
  }
}

function adcFactsOf({ doubtVolts, isCalibrated }: RecordedRail): AdcFacts {
  return { doubtVolts, isCalibrated };
}
