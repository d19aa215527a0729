/** Takes one gap through a sweep's values, and finds where the panel stops coming up. */
import { Tally } from "../../checker/check.js";
import type { Check, Place } from "../../checker/check.js";
import type { Judgement } from "../../checker/checker.js";
import { faultText } from "../../../core/client/faults.js";
import type { JigClient } from "../../../core/client/jig-client.js";
import { JigError, PanelError } from "../../../core/errors.js";
import { PanelbenchFault as Fault } from "../../../core/generated/service.js";
import type { GapSweep } from "../../plan/sweep.js";
import { EDGES } from "../../../core/profile/edges.js";
import type { RailName } from "../../../core/profile/edges.js";
import { railsOf } from "../../../core/profile/rating.js";
import { longestOffMs, restMsOf } from "../../../core/profile/rest.js";
import type { Margin, SweepPoint } from "../../record/margin.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";
import type { Draws } from "./meter.js";
import { checkState } from "./run-context.js";
import type { RunContext } from "./run-context.js";

export const POINT_MS = 5000;
/** Between the last value at which the panel came up and the first at which it did not. */
const HALVINGS = 4;
/** A panel that draws less than this share of what it drew by the datasheet has not come up. */
const RUNNING_SHARE = 0.6;
const SIGNS_OF_FAILURE = [Fault.NoHpd, Fault.HpdLost, Fault.PanelLost, Fault.BacklightDark];

class DidNotComeUp extends Error {}

export class Sweeper {
  hasLeftDatasheet = false;
  private readonly points: SweepPoint[] = [];
  private readonly failures = zeroTimes("did not come up with the swept gap inside its limits");
  private readonly breaches = zeroTimes("another limit broken in the sweep");
  private rails: readonly RailName[] = [];
  private reference: Draws = {};
  private powerUps = 0;
  private isComplete = false;

  /** `judge` gives the judgement of the wires since it was last called. */
  constructor(
    private readonly sweep: GapSweep,
    private readonly context: RunContext,
    private readonly judge: () => Judgement,
    private readonly onPoint?: (point: SweepPoint) => void,
  ) {}

  /** One more power-up by the datasheet, to learn what the panel draws when it runs. */
  async takeReference(client: JigClient, monitors: readonly RailName[]): Promise<void> {
    const { allowUnchecked, signal, meter } = this.context;
    const rails = (this.rails = railsOf(this.context.profile).filter((rail) =>
      monitors.includes(rail),
    ));
    await client.setPower(true, { allowUnchecked, leased: true });
    await client.settle(signal);
    if (rails.length > 0)
      this.reference = await meter.measure(client, rails, () => client.settle(signal));
    await this.powerOffAndWait(client);
    await client.settle();
  }

  async run(client: JigClient, earlierPowerUps: number): Promise<void> {
    this.powerUps = earlierPowerUps;
    let goodMs: number | undefined;
    let badMs: number | undefined;
    for (const ms of this.sweep.valuesMs) {
      if (badMs === undefined && (await this.tryPoint(client, ms))) goodMs = ms;
      else badMs ??= ms;
      this.context.advance(POINT_MS);
    }
    for (let left = HALVINGS; left > 0 && goodMs !== undefined && badMs !== undefined; left--) {
      if (Math.abs(goodMs - badMs) < 2) break;
      const ms = Math.round((goodMs + badMs) / 2);
      if (await this.tryPoint(client, ms)) goodMs = ms;
      else badMs = ms;
    }
    // Or a panel that the sweep has destroyed would pass, with a margin.
    await client.loadProfile(this.context.profile);
    await this.powerUpByDatasheet(client, false, "after the sweep");
    await this.powerOffAndWait(client);
    await client.settle();
    this.judgeOthers(this.judge().checks);
    this.isComplete = true;
  }

  checks(): Check[] {
    return [this.failures.result(), this.breaches.result()];
  }

  result(): Margin {
    const { points, sweep } = this;
    const isFalling = (sweep.valuesMs.at(-1) ?? 0) < (sweep.valuesMs[0] ?? 0);
    const [furthest, nearest] = isFalling ? (["min", "max"] as const) : (["max", "min"] as const);
    const extreme = (cameUp: boolean, end: "min" | "max"): number | undefined => {
      const some = points.filter((point) => point.cameUp === cameUp);
      const valuesMs = some.flatMap(({ measuredMs }) => measuredMs?.[end] ?? []);
      return valuesMs.length > 0 ? Math[end](...valuesMs) : undefined;
    };
    const [comesUpAtMs, failsAtMs] = [extreme(true, furthest), extreme(false, nearest)];
    const finding = this.isComplete ? { comesUpAtMs, failsAtMs } : {};
    return { gap: sweep.gap, tries: sweep.tries, points, ...finding };
  }

  private async tryPoint(client: JigClient, askedMs: number): Promise<boolean> {
    const { sweep, context } = this;
    this.hasLeftDatasheet ||= !sweep.isInside(askedMs);
    await client.tryProfile(sweep.profileAt(askedMs));
    // So that each point starts from a power-up that keeps the datasheet's off time.
    await client.wait(longestOffMs(context.profile));
    let cause: string | undefined;
    try {
      // A gap that starts on the way down shows only at the power-up after it.
      const needsLead = !EDGES[sweep.gap.from].rising;
      if (needsLead)
        await this.powerUpByDatasheet(client, true, `before the point at ${askedMs} ms`);
      for (let count = 0; count < sweep.tries; count++) {
        if (needsLead || count > 0) await this.startPowerDown(client);
        await this.powerUp(client, true);
      }
    } catch (error) {
      if (!(error instanceof DidNotComeUp)) throw error;
      cause = error.message;
    }
    const fault = await this.powerOffAndWait(client);
    if (SIGNS_OF_FAILURE.includes(fault)) {
      cause ??= faultText(fault);
      await client.clearFault();
    }
    await client.settle();
    this.note(askedMs, cause);
    return cause === undefined;
  }

  private async powerUpByDatasheet(client: JigClient, trial: boolean, when: string): Promise<void> {
    try {
      await this.powerUp(client, trial);
    } catch (error) {
      if (!(error instanceof DidNotComeUp)) throw error;
      throw new PanelError(`the panel did not come up by its datasheet ${when}: ${error.message}`);
    }
  }

  /** Asked for sooner, power would come back with VDD still up. Later, and it would wait for us. */
  private async startPowerDown(client: JigClient): Promise<void> {
    await client.setPower(false);
    while ((await client.status()).linesOn.includes("VIDEO")) this.context.signal?.throwIfAborted();
  }

  private async powerUp(client: JigClient, trial: boolean): Promise<void> {
    const { allowUnchecked, signal, meter, collect } = this.context;
    await client.setPower(true, { allowUnchecked, trial, leased: true });
    this.powerUps++;
    const settle = async (): Promise<void> => {
      const { fault, state } = await client.rest(signal);
      if (SIGNS_OF_FAILURE.includes(fault)) throw new DidNotComeUp(faultText(fault));
      if (fault !== Fault.None) await client.settle();
      checkState(state, "lit");
    };
    await settle();
    const draws = this.rails.length > 0 ? await meter.measure(client, this.rails, settle) : {};
    await collect(client);
    for (const rail of this.rails) {
      const [mA, usualMa] = [draws, this.reference].map((one) => 1000 * (one[rail]?.amps ?? NaN));
      if (mA === undefined || usualMa === undefined || mA >= RUNNING_SHARE * usualMa) continue;
      throw new DidNotComeUp(`${rail} drew ${mA.toFixed(0)} mA, not ${usualMa.toFixed(0)}`);
    }
  }

  private async powerOffAndWait(client: JigClient): Promise<Fault> {
    await client.setPower(false);
    const { fault } = await client.rest();
    await client.wait(restMsOf(this.context.profile));
    await this.context.collect(client);
    return fault;
  }

  private note(askedMs: number, cause: string | undefined): void {
    const { sweep } = this;
    const { checks } = this.judge();
    const isSwept = ({ gap }: Check): boolean => gap !== undefined && sweep.hasSameEdges(gap);
    const measuredMs = checks.find(isSwept)?.measured;
    const valuesMs = measuredMs ? [measuredMs.min, measuredMs.max] : [askedMs];
    const insideDatasheet = valuesMs.every((ms) => sweep.isInside(ms));
    const cameUp = cause === undefined;
    if (cameUp && !measuredMs) throw new JigError("the swept gap is not in the evidence");
    this.hasLeftDatasheet ||= !insideDatasheet;

    if (insideDatasheet) this.failures.add(Number(!cameUp), this.place());
    // A panel that did not come up may have been cut off, which breaks limits on time by itself.
    this.judgeOthers(checks.filter((check) => !isSwept(check) && (cameUp || check.unit !== "ms")));
    const point = { askedMs, measuredMs, insideDatasheet, cameUp, cause };
    this.points.push(point);
    this.onPoint?.(point);
  }

  private judgeOthers(checks: readonly Check[]): void {
    const broken = checks.filter(({ verdict }) => verdict === "fail").map(({ name }) => name);
    if (broken.length > 0) this.breaches.breach(this.place(), { cause: broken.join("; ") });
    else this.breaches.add(0, this.place());
  }

  private place(): Place {
    return { cycle: this.powerUps, timeNs: this.context.nowMs() * NS_PER_MS };
  }
}

function zeroTimes(name: string): Tally {
  return new Tally({ name, severity: "limit", unit: "times", max: 0 });
}
