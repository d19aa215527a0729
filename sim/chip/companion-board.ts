import { readFileSync } from "node:fs";
import { companionPath } from "../../core/image/firmware.js";
import { applyUf2, flashOf } from "../../core/image/rp2040-flash.js";
import { LINES } from "../../core/profile/edges.js";
import { Chip } from "./chip.js";
import { connectDividers } from "./dividers.js";
import type { FlashChip } from "./flash-chip.js";
import type { ChipParts } from "../parts/chip-parts.js";
import type { VirtualClock } from "../time/clock.js";
import type { JigWires } from "../parts/jig-wires.js";
import { Wire } from "../parts/wire.js";

/** As in companion/pins.h. */
export const COMPANION_PINS = {
  DDC_SDA: 0,
  DDC_SCL: 1,
  LINK_SDA: 2,
  LINK_SCL: 3,
  VDD_EN: 5,
  VIDEO_EN: 6,
  VLED_EN: 7,
  PWM: 8,
  LED_EN: 9,
  DCR_EN: 10,
  HPD: 11,
  SOURCE_HPD: 12,
  PWM_SENSE: 13,
  VDD_ADC: 26,
  VLED_ADC: 27,
} as const;

let freshFlash: Uint8Array | undefined;

/** A flash chip, blank unless given, after the committed UF2 has been written to it. */
function flashed(before: Uint8Array | undefined): Uint8Array {
  if (!before) return (freshFlash ??= flashOf(readFileSync(companionPath())));
  const flash = Uint8Array.from(before);
  applyUf2(readFileSync(companionPath()), flash);
  return flash;
}

/** The committed UF2 on an emulated chip. */
export class CompanionBoard {
  chip!: Chip;

  /** `boot` starts each new chip. */
  constructor(
    private readonly clock: VirtualClock,
    private readonly wires: JigWires,
    private readonly boot: (chip: Chip) => void,
    readonly parts: ChipParts,
    flash?: Uint8Array,
  ) {
    this.start(flashed(flash));
  }

  /** A copy of its flash, as a power cut would now leave it. */
  get flash(): Uint8Array {
    return this.chip.flashChip.afterCut();
  }

  /** Every pin lets go, and it starts again. Its flash chip keeps its power, and goes on. */
  reset(): void {
    this.start(this.chip.stop(), this.chip.flashChip);
  }

  private start(flash: Uint8Array, flashChip?: FlashChip): void {
    const { wires } = this;
    const chip = (this.chip = new Chip(this.clock, flash, this.parts.crystal));
    if (flashChip) chip.flashChip.carryOn(flashChip);
    chip.onResetRequest = () => this.reset();
    chip.connectOpenDrain(COMPANION_PINS.DDC_SDA, wires.ddc.sda);
    chip.connectOpenDrain(COMPANION_PINS.DDC_SCL, wires.ddc.scl);
    chip.connectOpenDrain(COMPANION_PINS.LINK_SDA, wires.link.sda);
    chip.connectOpenDrain(COMPANION_PINS.LINK_SCL, wires.link.scl);
    LINES.forEach((line, number) => {
      const level = line === "PWM" ? wires.pwmPin : wires.controls[line];
      chip.connectInput(COMPANION_PINS.VDD_EN + number, level);
      chip.connectDriver(COMPANION_PINS.VDD_EN + number, wires.overrules[line]);
    });
    if (wires.circuit.hasPwmSense) chip.connectInput(COMPANION_PINS.PWM_SENSE, wires.pwm);
    chip.connectInput(COMPANION_PINS.HPD, wires.hpd);
    const sourceHpd = new Wire<boolean | undefined>(undefined);
    sourceHpd.watch((level) => wires.sourceHpd.set(level ?? false));
    chip.connectDriver(COMPANION_PINS.SOURCE_HPD, sourceHpd);
    connectDividers(chip, COMPANION_PINS, this.parts.adc);
    this.boot(chip);
  }
}
