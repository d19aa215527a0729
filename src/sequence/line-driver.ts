/** Switches the panel's lines, and tells the sequencer and the log. */
import * as ds from "@devicescript/core";
import {
  PanelbenchEdge as Edge,
  PanelbenchLine as Line,
  PanelbenchLogKind as LogKind,
  PanelbenchState as State,
} from "@devicescript/core";
import { Inputs } from "./inputs";
import { Parts } from "../parts";
import { Profile } from "./profile";
import { isRising, Sequencer } from "./sequencer";
import { latestNowMs, sleep } from "../workarounds/time";

export class LineDriver {
  /** Bit n is set while line n is on. */
  lines = 0;
  /** Rising or Falling while a line is being switched, and the sequencer has yet to be told. */
  switching: State = State.Off;
  readonly sequencer: Sequencer = new Sequencer(ds.millis());
  readonly inputs: Inputs;

  constructor(private readonly parts: Parts) {
    this.inputs = new Inputs(parts, this.sequencer);
  }

  /** How long the line has been on, a rail counting from when it was up. Negative while it is not. */
  onMs(line: Line): number {
    return this.lines & (1 << line) ? ds.millis() - this.sequencer.timeOf(2 * line) : -1;
  }

  async take(profile: Profile, step: Edge): Promise<void> {
    const { hardware, backlight, latch } = this.parts;
    const line: Line = step >> 1;
    const on = isRising(step);
    this.switching = on ? State.Rising : State.Falling;
    const beganMs = ds.millis();
    if (line !== Line.Pwm) await hardware.setLine(line, on);
    else if (!(await backlight.switchPwm(on))) latch.trip(backlight.pwm.fault, 0, 0, 0);
    const lagMs = line === Line.Pwm ? backlight.lagMs(on) : 0;
    this.note(profile, step, isRail(line) ? beganMs : (await latestNowMs()) + lagMs);
    this.switching = State.Off;
  }

  /** Every line off with no regard for the gaps, signals first. */
  async cut(profile: Profile): Promise<void> {
    const { hardware, backlight } = this.parts;
    this.switching = State.Falling;
    await hardware.setLine(Line.DcrEn, false);
    await hardware.setLine(Line.LedEn, false);
    await hardware.setLine(Line.Video, false);
    // Even if it has been told to stop, because its last pulse may still be on the wire.
    await backlight.cutPwm();
    await sleep(1);
    await hardware.setLine(Line.Vled, false);
    await hardware.setLine(Line.Vdd, false);
    const byMs = await latestNowMs();
    for (let level = this.sequencer.level; level > 0; level--) {
      const line: Line = profile.order[level - 1];
      this.note(profile, 2 * line + 1, isRail(line) ? byMs - 1 : byMs);
    }
    this.switching = State.Off;
  }

  /** A signal has changed by `timeMs`. A rail was switched at that time, and its edge is still to be observed. */
  private note(profile: Profile, step: Edge, timeMs: number): void {
    const line: Line = step >> 1;
    const rail = isRail(line);
    if (rail) this.inputs.railSwitched(profile, line, isRising(step));
    this.sequencer.took(step, rail ? Infinity : timeMs);
    this.parts.log.addAt(rail ? timeMs : timeMs - 1, LogKind.Switched, step, 0);
    this.lines ^= 1 << line;
  }
}

function isRail(line: Line): boolean {
  return line === Line.Vdd || line === Line.Vled;
}
