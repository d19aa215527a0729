/**
 * Follows one rail's ramps from ADC readings. It touches no hardware and reads no clock.
 *
 * "Up" means 90 % of a supply that the firmware does not know: VLED may be 6 V or 21 V. So a rail
 * is good once it is within its rating and has stopped rising.
 */

export enum RailPhase {
  Down = 0,
  Rising = 1,
  Up = 2,
  /** Switched off, but still above 90 %. */
  Releasing = 3,
  Falling = 4,
}

export enum RailTrouble {
  None = 0,
  TimedOut = 1,
  TooHigh = 2,
  FellBack = 3,
}

/** Ten times the longest rise that the known panels allow. */
const RISE_TIMEOUT_MS = 100;
const HOPELESS_READINGS = 3;
/** VLED has no limit on its fall, and little load while LED_EN is low. */
const FALL_TIMEOUT_MS = 2000;

export class Rail {
  /** At boot the rail is not known to be down, so it is watched like one that was just switched off. */
  phase: RailPhase = RailPhase.Falling;
  /** The present phase began no later than this. */
  sinceMs: number;
  /** Why the present phase was entered, if not because the rail got there. */
  trouble: RailTrouble = RailTrouble.None;
  /** Neither up nor down. */
  moving = true;
  mv = 0;
  ratedMinMv = 0;
  ratedMaxMv = 0;
  /** The rating, widened by a sixteenth for the divider and the ADC. */
  goodMv = 0;
  limitMv = 0;
  private switchedMs: number;
  private topMv = 0;
  private topMs = 0;
  private lateReadings = 0;
  /** Below this the rail is down, whatever it fell from. Never above 10 % of its rating. */
  floorMv: number;

  /** Up to `offsetMv`, a reading may be the ADC's own. */
  constructor(
    private readonly offsetMv: number,
    bootMs: number,
  ) {
    this.floorMv = offsetMv;
    this.sinceMs = bootMs;
    this.switchedMs = bootMs;
  }

  /** Seen to be, and not just given up on. */
  isDown(): boolean {
    return this.phase === RailPhase.Down && this.trouble === RailTrouble.None;
  }

  switchedOn(ratedMinMv: number, ratedMaxMv: number, nowMs: number): void {
    this.phase = RailPhase.Rising;
    this.moving = true;
    this.switchedMs = nowMs;
    this.ratedMinMv = ratedMinMv;
    this.ratedMaxMv = ratedMaxMv;
    this.goodMv = ratedMinMv - (ratedMinMv >> 4);
    this.limitMv = ratedMaxMv + (ratedMaxMv >> 4);
    this.floorMv = Math.min(this.offsetMv, Math.idiv(ratedMinMv, 10));
    this.topMv = 0;
    this.lateReadings = 0;
  }

  switchedOff(nowMs: number): void {
    this.phase = RailPhase.Releasing;
    this.moving = true;
    this.switchedMs = nowMs;
  }

  /** Takes a reading made between two times. Returns true if the rail entered its next phase. */
  update(mv: number, earliestMs: number, latestMs: number): boolean {
    this.mv = mv;
    const elapsedMs = earliestMs - this.switchedMs;
    if (this.phase === RailPhase.Rising) {
      const climbing = mv > this.topMv + (this.topMv >> 5);
      if (climbing) {
        this.topMv = mv;
        this.topMs = latestMs;
      }
      if (mv > this.limitMv) return this.enter(RailPhase.Up, earliestMs, RailTrouble.TooHigh);
      if (2 * mv + this.offsetMv < this.topMv)
        return this.enter(RailPhase.Up, latestMs, RailTrouble.FellBack);
      // Flat within 3 % for the last quarter of the time: no straight ramp is, however slow, and an
      // exponential one only above 90 %. The rail was already up when it became flat.
      const flat = earliestMs - this.topMs >= Math.max(1, elapsedMs >> 2);
      if (mv >= this.goodMv && flat) return this.enter(RailPhase.Up, this.topMs, RailTrouble.None);
      // Not at the first such reading, which after a stall finds a healthy rail higher than the last did.
      if (elapsedMs > RISE_TIMEOUT_MS && (climbing || mv < this.goodMv)) this.lateReadings++;
      if (this.lateReadings < HOPELESS_READINGS) return false;
      return this.enter(RailPhase.Up, latestMs, RailTrouble.TimedOut);
    }
    // Below 87 % and 6 %, to be past 90 % and 10 % in spite of noise.
    const releasing = this.phase === RailPhase.Releasing;
    const belowMv = releasing ? this.topMv - (this.topMv >> 3) : this.topMv >> 4;
    const passed = mv < Math.max(belowMv, this.floorMv);
    if (!passed && elapsedMs <= FALL_TIMEOUT_MS) return false;
    return this.enter(
      releasing ? RailPhase.Falling : RailPhase.Down,
      latestMs,
      passed ? RailTrouble.None : RailTrouble.TimedOut,
    );
  }

  private enter(phase: RailPhase, sinceMs: number, trouble: RailTrouble): boolean {
    this.phase = phase;
    this.moving = phase === RailPhase.Falling;
    this.sinceMs = sinceMs;
    this.trouble = trouble;
    return true;
  }
}
