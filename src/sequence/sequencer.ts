/**
 * Decides which line to switch next, and when. It touches no hardware and reads no clock.
 *
 * The profile's order is a ladder, climbed and descended one line at a time. The sequencer keeps
 * the time of every edge, so it waits only for what remains of each gap.
 */
import { PanelbenchEdge as Edge } from "@devicescript/core";
import { Profile, WAIT_BYTES } from "./profile";

export const NO_STEP = -1;

export class Sequencer {
  /** How many lines are on. */
  level = 0;
  descending = false;
  /** No later than this, each edge last happened. Infinity while it is awaited. */
  private readonly edgesMs: number[] = [];
  private lastStep: Edge = Edge.VddOff;

  constructor(bootMs: number) {
    for (let edge = 0; edge <= Edge.HpdOn; edge++) this.edgesMs.push(bootMs);
  }

  /**
   * The edge to cause next on the way to `target`, or NO_STEP.
   *
   * A descent always runs on to a level at which the panel may rest, because climbing back from
   * between two would break a maximum such as "VDD up to video on". A climb turns back anywhere,
   * unless a wait would keep it standing past a maximum; with `mustDescend`, even then.
   */
  nextStep(profile: Profile, target: number, mustDescend: boolean, nowMs: number): number {
    const { level } = this;
    const dark = level === profile.darkLevel && profile.restsDark;
    const resting = level === 0 || dark || level >= profile.litLevel;
    const committed = this.descending && !resting;
    if (target === level && !committed) return NO_STEP;
    if (target > level && !committed) return 2 * profile.order[level];

    const down = 2 * profile.order[level - 1] + 1;
    const hurried = (profile.hurriedLevels & (1 << level)) !== 0;
    const turns = !hurried || committed || mustDescend || this.waitsEndMs(profile, down) <= nowMs;
    return turns ? down : 2 * profile.order[level];
  }

  /** The earliest time for a step. Infinity while it depends on an awaited edge. */
  dueMs(profile: Profile, step: Edge): number {
    const { edgesMs } = this;
    let dueMs = Math.max(edgesMs[this.lastStep], this.waitsEndMs(profile, step));
    // Whatever the profile says, a rail rises from the bottom, and nothing is driven before HPD.
    if (step === Edge.VddOn) dueMs = Math.max(dueMs, edgesMs[Edge.VddDown]);
    else if (step === Edge.VledOn) dueMs = Math.max(dueMs, edgesMs[Edge.VledDown]);
    if (this.level === 1 && isRising(step)) dueMs = Math.max(dueMs, edgesMs[Edge.HpdOn]);
    return dueMs;
  }

  /** Notes that a line was switched. `byMs` is Infinity if its edge is still to be observed. */
  took(step: Edge, byMs: number): void {
    this.descending = !isRising(step);
    this.level += this.descending ? -1 : 1;
    this.lastStep = step;
    this.edgesMs[step] = byMs;
  }

  /** For when another has switched the lines: any edge may have happened just now. */
  forgetTimes(nowMs: number): void {
    const { edgesMs } = this;
    for (let edge = 0; edge <= Edge.HpdOn; edge++) edgesMs[edge] = Math.max(edgesMs[edge], nowMs);
  }

  expect(edge: Edge): void {
    this.edgesMs[edge] = Infinity;
  }

  happened(edge: Edge, byMs: number): void {
    this.edgesMs[edge] = byMs;
  }

  timeOf(edge: Edge): number {
    return this.edgesMs[edge];
  }

  private waitsEndMs(profile: Profile, step: Edge): number {
    const { waits } = profile;
    let endMs = 0;
    // A native search, because a pass of a loop costs 21 µs on the RP2040.
    for (let at = waits.indexOf(step); at >= 0; at = waits.indexOf(step, at + 1)) {
      if ((at & (WAIT_BYTES - 1)) !== 1) continue;
      const waitMs = waits.getAt(at + 1, "u16");
      // The crystal may run fast, so this allows 122 ppm. For a short wait, setting the pin takes longer.
      endMs = Math.max(endMs, this.edgesMs[waits[at - 1]] + waitMs + ((waitMs + 0x1f00) >> 13));
    }
    return endMs;
  }
}

export function isRising(step: Edge): boolean {
  return (step & 1) === 0;
}
