import type { RailName } from "../../core/profile/edges.js";
import { ratingOf } from "../../core/profile/rating.js";
import type { Profile } from "../../core/profile/schema.js";
import { NO_NOISE } from "./capture-facts.js";
import type { AnalogueRailFacts, Noise } from "./capture-facts.js";
import type { Check, FindingListener, Place } from "./check.js";
import { AdcTally } from "./adc-tally.js";
import { DipFinder } from "./dip-finder.js";
import { DoubtingTally } from "./doubting-tally.js";
import type { Unresolved } from "./doubting-tally.js";
import type { Extreme } from "./extremes.js";
import { LoadPeriod } from "./load-period.js";
import type { LoadSampling } from "./load-period.js";
import { droppedBelow } from "./rail-states.js";
import { RailStretch } from "./rail-stretch.js";
import type { RailSample } from "./rail-stretch.js";

/** How far out an uncalibrated divider and ADC may be. */
const ROUGH_SHARE = 1 / 16;
/** And once calibrated: mostly the load switch's drop, which is only reckoned. */
const CALIBRATED_SHARE = 0.01;

/** Of a rail that the jig's own ADC has read. */
export interface AdcFacts {
  /** The furthest that noise takes a sample. */
  doubtVolts: number;
  /** Its gain has been set against a monitor, so the rating is a limit, and not a caution. */
  isCalibrated: boolean;
}

export interface SupplySetup {
  nominalVolts: number;
  adc: AdcFacts | undefined;
  /** For a rail that an instrument has sampled. */
  sampled: AnalogueRailFacts | undefined;
  load: LoadSampling;
  lacksVideo: boolean;
}

/**
 * Judges one rail's voltage: its highest while it is on, and its lowest and highest while the load
 * that it feeds is running, which for VDD is the video and for VLED the backlight. In a capture
 * without video, the backlight stands in for it. VDD must not dip out of its rating without load either.
 */
export class SupplyJudge {
  private readonly peak: DoubtingTally;
  private readonly loaded: DoubtingTally;
  /** It stays not measured, since video runs for longer than the light. */
  private readonly unseenLoad: DoubtingTally | undefined;
  private readonly beyondDoubt: DoubtingTally | undefined;
  private readonly steadiness: DoubtingTally | undefined;
  private readonly negative: DoubtingTally | undefined;
  /** Only a trace that has a dip has this check. */
  private readonly dips: { finder: DipFinder; tally: DoubtingTally; isFound: boolean } | undefined;
  private readonly absolutePeak: DoubtingTally | undefined;
  private readonly rating: { min: number; max: number };
  private readonly noise: Noise;
  private readonly gainShare: number;
  private readonly onAboveVolts: number;
  private readonly offAtVolts: number;
  private readonly droppedVolts: number;
  private readonly overall: RailStretch;
  private lowestCycle = 0;
  private latest: RailSample | undefined;
  /** While the rail is on. */
  private episode: { stretch: RailStretch; highestCycle: number } | undefined;
  private running: LoadPeriod | undefined;
  /** Undefined while the trace does not show the load. */
  private isLoaded: boolean | undefined;
  /** Since the rail came on. */
  private hasBeenLoaded = false;
  /** A dip that the load's start has cut into. It is the load's finding if that sees it too. */
  private openDip: Extreme | undefined;

  constructor(
    rail: RailName,
    profile: Profile,
    private readonly setup: SupplySetup,
  ) {
    const { nominalVolts, adc, sampled, lacksVideo } = setup;
    const { noise = { ...NO_NOISE, floorVolts: adc?.doubtVolts ?? 0 }, bandVolts = 0 } =
      sampled ?? {};
    this.droppedVolts = droppedBelow(nominalVolts, ratingOf(profile, rail).min) - bandVolts;
    this.gainShare = adc?.isCalibrated ? CALIBRATED_SHARE : 0;
    this.noise = noise;
    const absolute = profile.ratings[rail === "VDD" ? "vdd" : "vled"]?.absoluteVolts;
    this.overall = new RailStretch(noise, absolute?.min ?? -Infinity, Infinity);
    this.onAboveVolts = nominalVolts / 10 + bandVolts;
    this.offAtVolts = nominalVolts / 10 - Math.min(bandVolts, nominalVolts / 50);
    const { min, max } = (this.rating = ratingOf(profile, rail));
    const severity = adc && !adc.isCalibrated ? "caution" : "limit";
    const VoltsTally = adc ? AdcTally : DoubtingTally;
    this.peak = new VoltsTally({ name: `${rail} at its highest`, severity, unit: "V", max });
    const under = (load: string): DoubtingTally =>
      new VoltsTally({ name: `${rail} ${load}`, severity, unit: "V", min, max });
    this.loaded = under(rail === "VDD" && !lacksVideo ? "with video on" : "while lit");
    if (rail === "VDD" && lacksVideo) this.unseenLoad = under("with video on");
    if (adc) {
      this.beyondDoubt = new DoubtingTally({
        name: `${rail}, allowing for the ADC`,
        severity: "limit",
        unit: "V",
        min: Math.floor(min * (1 - ROUGH_SHARE) * 100) / 100,
        max: Math.ceil(max * (1 + ROUGH_SHARE) * 100) / 100,
      });
    }
    if (rail === "VDD") {
      this.dips = {
        finder: new DipFinder(noise, min, 0.9 * nominalVolts),
        tally: new VoltsTally({ name: "VDD in a dip", severity, unit: "V", min }),
        isFound: false,
      };
    }
    if (absolute) {
      const name = `${rail} at its lowest`;
      this.negative = new DoubtingTally({ name, severity: "limit", unit: "V", min: absolute.min });
    }
    // VDD's is so close to its rating that a second check would add nothing.
    if (absolute && rail === "VLED") {
      const name = "VLED against its absolute maximum";
      this.absolutePeak = new VoltsTally({ name, severity, unit: "V", max: absolute.max });
    }
    const steady = rail === "VLED" ? profile.backlight?.cautions?.steadyVledPercent : undefined;
    if (steady !== undefined) {
      this.steadiness = new DoubtingTally({
        name: "VLED variation while lit",
        severity: "caution",
        unit: "%",
        max: steady,
      });
    }
  }

  onFirstBreach(listener: FindingListener): void {
    for (const tally of [...this.tallies(), this.dips?.tally]) tally?.onFirstBreach(listener);
  }

  turnsOnAt(volts: number): boolean {
    return !this.episode && volts > this.onAboveVolts;
  }

  sample(sample: RailSample, cycle: number): void {
    const { volts, timeNs } = sample;
    const { overall, dips } = this;
    this.latest = sample;
    if (this.negative) {
      overall.add(sample);
      if (overall.extremes.lowest.timeNs === timeNs) this.lowestCycle = cycle;
    }
    // Under load, that is a brown-out until the load stops.
    if (volts <= this.offAtVolts && !this.isLoaded) this.endEpisode();
    else if (this.turnsOnAt(volts))
      this.episode = { stretch: this.newStretch(-Infinity), highestCycle: cycle };
    const { episode } = this;
    episode?.stretch.add(sample);
    if (episode?.stretch.extremes.highest.timeNs === timeNs) episode.highestCycle = cycle;
    if (this.isLoaded) return (this.running ??= this.newPeriod({ cycle, timeNs })).add(sample);
    // A rail that has been switched off has no dip, but a fall, which its gaps judge.
    const mayBeOff = this.hasBeenLoaded || this.isLoaded === undefined;
    if (!episode || (mayBeOff && volts < this.droppedVolts)) dips?.finder.take();
    else this.judgeDip(dips?.finder.add(sample), cycle);
  }

  /** From here the trace does not show the rail. */
  lose(timeNs: number): void {
    this.endPeriod(timeNs, 0);
    this.endEpisode();
    this.dips?.finder.take();
    this.latest = undefined;
  }

  /** The load may have changed up to `unseenNs` before it was seen to. */
  setLoad(on: boolean | undefined, place: Place, unseenNs: number): void {
    const { isLoaded, latest } = this;
    this.isLoaded = on;
    if (on && !isLoaded) {
      this.openDip = this.dips?.finder.take();
      this.hasBeenLoaded = true;
      if (latest) this.running = this.newPeriod(place, latest);
    } else if (isLoaded && !on) {
      this.endPeriod(place.timeNs, unseenNs);
      if (latest && latest.volts <= this.offAtVolts) this.endEpisode();
    }
  }

  finish(endNs: number): Check[] {
    this.lose(endNs);
    const reach = this.overall.reach();
    if (reach && !this.setup.adc) judge(this.negative, reach.lowest, this.lowestCycle);
    return this.tallies().map((tally) => tally.result());
  }

  unresolved(): Unresolved[] {
    return this.tallies().flatMap((tally) => tally.unresolved());
  }

  private tallies(): DoubtingTally[] {
    const { peak, absolutePeak, negative, unseenLoad, loaded, dips, beyondDoubt, steadiness } =
      this;
    const dip = dips?.isFound ? dips.tally : undefined;
    return [peak, absolutePeak, negative, unseenLoad, loaded, dip, beyondDoubt, steadiness].filter(
      (tally) => tally !== undefined,
    );
  }

  private newStretch(minVolts: number): RailStretch {
    return new RailStretch(this.noise, minVolts, this.rating.max);
  }

  private newPeriod(place: Place, latest?: RailSample): LoadPeriod {
    return new LoadPeriod(this.newStretch(this.rating.min), place, this.setup.load, latest);
  }

  private endPeriod(timeNs: number, unseenNs: number): void {
    const { running, gainShare } = this;
    this.running = undefined;
    const reach = running?.end(timeNs, unseenNs);
    if (running && !running.stretch.wasBelow) this.judgeDip(this.openDip, running.place.cycle);
    this.openDip = undefined;
    if (!running || !reach) return;
    const { lowest, highest } = reach;
    const { cycle } = running.place;
    judge(this.loaded, lowest, cycle, gainShare);
    judge(this.beyondDoubt, lowest, cycle);
    if (highest.volts !== lowest.volts) judge(this.loaded, highest, cycle, gainShare);
    this.suspectRipple(this.loaded, running.stretch);
    const percentOf = (part: number): number => (100 * part) / this.setup.nominalVolts;
    const swing = percentOf(Math.abs(highest.volts - lowest.volts));
    const doubt = percentOf(highest.doubtVolts + lowest.doubtVolts);
    const untilNs = Math.max(...[lowest, highest].map((one) => one.reachedNs ?? one.timeNs));
    this.steadiness?.addBetween(swing, swing - doubt, swing + doubt, { ...running.place, untilNs });
  }

  private judgeDip(bottom: Extreme | undefined, cycle: number): void {
    if (!this.dips || !bottom) return;
    this.dips.isFound = true;
    judge(this.dips.tally, bottom, cycle, this.gainShare);
    judge(this.beyondDoubt, bottom, cycle);
  }

  private endEpisode(): void {
    this.hasBeenLoaded = false;
    const { episode } = this;
    const highest = episode?.stretch.reach()?.highest;
    if (!episode || !highest) return;
    judge(this.peak, highest, episode.highestCycle, this.gainShare);
    judge(this.absolutePeak, highest, episode.highestCycle, this.gainShare);
    judge(this.beyondDoubt, highest, episode.highestCycle);
    this.suspectRipple(this.peak, episode.stretch);
    this.episode = undefined;
  }

  private suspectRipple(tally: DoubtingTally, stretch: RailStretch): void {
    const { peakVolts, floorVolts, mayBeRipple } = this.noise;
    const doubtVolts = peakVolts + floorVolts;
    for (const { volts, isTelling } of mayBeRipple ? stretch.ripples() : [])
      tally.addUncertain(
        { value: volts, low: volts - doubtVolts, high: volts + doubtVolts },
        isTelling,
      );
  }
}

function judge(
  tally: DoubtingTally | undefined,
  { volts, doubtVolts, timeNs, reachedNs }: Extreme,
  cycle: number,
  gainShare = 0,
): void {
  const doubt = doubtVolts + gainShare * Math.abs(volts);
  tally?.addBetween(volts, volts - doubt, volts + doubt, { cycle, timeNs, untilNs: reachedNs });
}
