import { Tally } from "./check.js";
import type { Check, FindingListener, Place, Requirement } from "./check.js";
import { DoubtingTally } from "./doubting-tally.js";

/** For the jig's own ADC. A reading outside the bounds, but too close to fail, is a warning. */
export class AdcTally extends DoubtingTally {
  private readonly asRead: Tally;

  constructor(wanted: Requirement) {
    super(wanted);
    this.asRead = new Tally({ ...wanted, severity: "caution" });
  }

  override onFirstBreach(listener: FindingListener): void {
    super.onFirstBreach(listener);
    this.asRead.onFirstBreach(listener);
  }

  override addBetween(value: number, low: number, high: number, place: Place): void {
    super.addBetween(value, low, high, place, 0);
    this.asRead.add(value, place);
  }

  override result(): Check {
    return this.unresolved()[0]?.looksBroken ? this.asRead.result() : super.result();
  }
}
