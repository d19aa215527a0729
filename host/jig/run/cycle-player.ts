/** Plays a script's cycles on a jig. */
import { Tally } from "../../checker/check.js";
import type { Check, Requirement } from "../../checker/check.js";
import type { JigClient } from "../../../core/client/jig-client.js";
import type { JigState } from "../../../core/client/jig-status.js";
import { identityText, isSameModel } from "../../../core/edid/identity.js";
import { PanelError } from "../../../core/errors.js";
import { askedAfter, AT_REST, expectedMs, isFullyLit } from "../../plan/action.js";
import type { Action, Measurement } from "../../plan/action.js";
import { QUANTITIES } from "../../plan/quantities.js";
import { IDENTITY } from "../../plan/script.js";
import type { Script } from "../../plan/script.js";
import type { RailName } from "../../../core/profile/edges.js";
import { pwmHzOf } from "../../../core/client/encode-profile.js";
import { loadLimitsOf } from "../../../core/profile/load-limits.js";
import { needEdidOf } from "../../../core/profile/parse.js";
import { highestDutyOf, typicalVoltsOf } from "../../../core/profile/rating.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";
import { checkState, LONGEST_WAIT_MS } from "./run-context.js";
import type { RunContext } from "./run-context.js";

const PLOTTED_WAIT_MS = 70;
/** Well before any log is full, or the companion's clock wraps. */
const COLLECT_AFTER = { changes: 12, ms: 30_000 };

export class CyclePlayer {
  /** Counts the rises of VDD, as the checker does. */
  powerUps = 0;
  /** The panel's own EDID, once a step has read it. */
  rom: Uint8Array | undefined;
  /** The rails that the jig can measure. */
  monitors: readonly RailName[] = [];
  private readonly tallies: Map<string, Tally>;
  private asked = AT_REST;
  /** A jig keeps what `dim` or an earlier plan has set. */
  private mayHaveOtherFrequency: boolean;
  private fullWatts = NaN;
  private firstAmps: number | undefined;
  private uncollected = { changes: 0, sinceMs: 0 };

  constructor(
    private readonly script: Script,
    private readonly context: RunContext,
    isJigNew: boolean,
  ) {
    this.tallies = new Map(script.requirements.map((one) => [one.name, new Tally(one)]));
    this.mayHaveOtherFrequency = !isJigNew;
  }

  checks(): Check[] {
    return [...this.tallies.values()].map((tally) => tally.result());
  }

  /** Sets what every cycle starts with. */
  async prepare(client: JigClient): Promise<void> {
    const usualHz = pwmHzOf(this.context.profile)?.[2];
    if (this.mayHaveOtherFrequency && usualHz) await client.setFrequency(usualHz);
    this.mayHaveOtherFrequency = false;
    await client.setBrightness(100);
    await client.setDcr(false);
    this.asked = AT_REST;
  }

  async playCycle(client: JigClient): Promise<void> {
    await this.playAll(client, this.script.actions);
    await client.setPower(false);
    // While the jig powers down, so that the next cycle waits for nothing but the off time.
    await this.prepare(client);
    await this.settle(client);
    await this.context.source.restore(client);
    await this.collect(client);
    this.context.source.startCounting();
  }

  private async playAll(client: JigClient, actions: readonly Action[]): Promise<void> {
    const { signal, profile, advance } = this.context;
    for (const action of actions) {
      signal?.throwIfAborted();
      const wasOn = this.asked.isOn;
      this.asked = askedAfter(this.asked, action, highestDutyOf(profile));
      await this.play(client, action);
      if (!wasOn && this.asked.isOn) this.powerUps++;
      if (action.kind !== "wait" && action.kind !== "repeat") advance(expectedMs(action));
      const isFilling = ++this.uncollected.changes >= COLLECT_AFTER.changes;
      if (isFilling || (wasOn && !this.asked.isOn)) await this.collect(client);
    }
  }

  private async play(client: JigClient, action: Action): Promise<void> {
    const { allowUnchecked, source, advance } = this.context;
    switch (action.kind) {
      case "power":
        await client.setPower(action.on, { allowUnchecked, leased: true });
        return this.settle(client);
      case "brightness":
        await client.setBrightness(action.percent, action);
        return this.settle(client);
      case "frequency":
        this.mayHaveOtherFrequency = true;
        await client.setFrequency(action.hz);
        return this.settle(client);
      case "dcr":
        await client.setDcr(action.on);
        return this.settle(client);
      case "wait":
        return this.wait(client, action.ms, advance);
      case "identify":
        return this.identify(client);
      case "measure":
        return this.measure(client, action.measurements);
      case "edid":
        await source.show(client, action.edid);
        return this.settle(client);
      case "ddc":
        await source.switchDdc(client, action.on);
        return this.settle(client);
      case "hotPlug":
        await source.hotPlug(client, action.action);
        return this.settle(client);
      case "expectRead": {
        const wait = (ms: number): Promise<void> => this.wait(client, ms);
        const times = await source.expect(client, action.expectation, wait);
        this.add(action.expectation.requirement, times);
        return this.settle(client);
      }
      case "repeat":
        for (let pass = 0; pass < action.count; pass++) await this.playAll(client, action.actions);
    }
  }

  private async settle(client: JigClient): Promise<void> {
    const { asked, context } = this;
    const planned: JigState = !asked.isOn ? "off" : asked.light === "none" ? "dark" : "lit";
    const { state } = await client.settle(context.signal, () => context.meter.sample(client));
    checkState(state, planned);
  }

  private async wait(
    client: JigClient,
    ms: number,
    advance?: RunContext["advance"],
  ): Promise<void> {
    const { meter, nowMs } = this.context;
    const endMs = nowMs() + ms;
    let leftMs = ms;
    do {
      await client.wait(Math.min(leftMs, meter.isPlotting ? PLOTTED_WAIT_MS : LONGEST_WAIT_MS));
      await meter.sample(client);
      await this.settle(client);
      if (nowMs() - this.uncollected.sinceMs > COLLECT_AFTER.ms) await this.collect(client);
      const stillMs = Math.max(0, endMs - nowMs());
      advance?.(leftMs - stillMs);
      leftMs = stillMs;
    } while (leftMs > 0);
  }

  private async identify(client: JigClient): Promise<void> {
    const wanted = needEdidOf(this.context.profile, "leave the identify step out");
    const rom = (this.rom = await client.readPanelRom());
    const isSame = isSameModel(wanted, rom);
    this.add(IDENTITY, Number(!isSame));
    if (!isSame) {
      throw new PanelError(
        `the attached panel is not the profile's (wanted ${identityText(wanted)}, found ${identityText(rom)})`,
      );
    }
  }

  /** Only an optional step can ask for what the jig has no monitor for. That stays unmeasured. */
  private async measure(client: JigClient, asked: readonly Measurement[]): Promise<void> {
    const measurements = asked.filter(({ quantity }) =>
      QUANTITIES[quantity].rails.every((rail) => this.monitors.includes(rail)),
    );
    if (measurements.length === 0) return;
    const rails = [...new Set(measurements.flatMap(({ quantity }) => QUANTITIES[quantity].rails))];
    const { VDD, VLED } = await this.context.meter.measure(client, rails, () =>
      this.settle(client),
    );
    const reading = {
      vddVolts: VDD?.volts ?? NaN,
      vddAmps: VDD?.amps ?? NaN,
      vledVolts: VLED?.volts ?? NaN,
      vledAmps: VLED?.amps ?? NaN,
      fullWatts: this.fullWatts,
      firstAmps: (this.firstAmps ??= VDD?.amps) ?? NaN,
      usualAmps: loadLimitsOf(this.context.profile).usualVddAmps,
      typicalVledVolts: typicalVoltsOf(this.context.profile, "VLED"),
    };
    for (const { quantity, requirement } of measurements)
      this.add(requirement, Number(QUANTITIES[quantity].of(reading).toPrecision(4)));
    if (VLED && isFullyLit(this.asked)) this.fullWatts = VLED.volts * VLED.amps;
  }

  private add({ name }: Requirement, value: number): void {
    // With the panel off, a step belongs to the power-up that is to come.
    const cycle = this.powerUps + Number(!this.asked.isOn);
    this.tallies.get(name)?.add(value, { cycle, timeNs: this.context.nowMs() * NS_PER_MS });
  }

  private async collect(client: JigClient): Promise<void> {
    await this.context.collect(client);
    this.uncollected = { changes: 0, sinceMs: this.context.nowMs() };
  }
}
