import { Buttons } from "./buttons";
import { Hardware } from "../drivers/hardware";
import { BEAT_MS, isLightOn } from "./status-light";
import { Supervisor } from "../sequence/supervisor";
import { sleep } from "../workarounds/time";

const READINGS_PER_BEAT = 4;

/** Reads the buttons and drives the LED, for ever. */
export async function runFrontPanel(
  hardware: Hardware,
  supervisor: Supervisor,
  buttons: Buttons,
): Promise<void> {
  let on = false;
  for (let beat = 0; ; beat = (beat + 1) & 0xffffff) {
    const hasProfile = supervisor.profile !== undefined;
    if (on !== isLightOn(beat, supervisor.state(), supervisor.latch.fault, hasProfile)) {
      on = !on;
      await hardware.setLed(on);
    }
    for (let count = 0; count < READINGS_PER_BEAT; count++) {
      await sleep(BEAT_MS / READINGS_PER_BEAT);
      buttons.update(hardware.readButtons());
    }
  }
}
