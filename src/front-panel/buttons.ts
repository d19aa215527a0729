/** For use without a PC: one button switches the panel, the other steps the brightness. */
import {
  PanelbenchFault as Fault,
  PanelbenchResult as Result,
  PanelbenchScale as Scale,
} from "@devicescript/core";
import { Backlight } from "../backlight/backlight";
import { Button } from "../drivers/hardware";
import { Supervisor } from "../sequence/supervisor";

/** In CIE 1931 lightness, so the steps look even. The last is the profile's lowest duty. */
const BRIGHTNESS_STEPS = [10000, 7500, 5000, 2500, 1];
const STEP_FADE_MS = 150;

export class Buttons {
  /** Both count as held at boot, so a stuck button, or one held through a reset, does nothing. */
  private held: number = Button.Power | Button.Dim;
  private lastReading: number = Button.Power | Button.Dim;

  constructor(
    private readonly supervisor: Supervisor,
    private readonly backlight: Backlight,
  ) {}

  /** Takes readings some 20 ms apart. A button has moved once two in a row agree. */
  update(reading: number): void {
    const steady = ~(reading ^ this.lastReading);
    const pressed = reading & steady & ~this.held;
    this.held = (this.held & ~steady) | (reading & steady);
    this.lastReading = reading;
    if (pressed === 0) return;
    if (pressed & Button.Dim) this.stepBrightness();
    if (pressed & Button.Power) this.togglePower();
    this.supervisor.wakeup.wake();
  }

  /** After a fault, a press only clears it. */
  private togglePower(): void {
    const { supervisor } = this;
    if (supervisor.latch.fault !== Fault.None) supervisor.clearFault();
    else if (supervisor.setPower(!supervisor.wantsPower, false, 0) === Result.NeedsOverride)
      supervisor.latch.trip(Fault.NeedsOverride, 0, 0, 0);
  }

  /** To the next step below the present brightness, or from the lowest back to full. */
  private stepBrightness(): void {
    const present = this.backlight.wantedLightness();
    const next = BRIGHTNESS_STEPS.find((step) => step < present - 100) || BRIGHTNESS_STEPS[0];
    this.backlight.setBrightness(Scale.Cie1931, next, STEP_FADE_MS);
  }
}
