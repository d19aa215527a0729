/** The two sources of the PWM line. */
import { PanelbenchFault as Fault } from "@devicescript/core";
import { Companion, CompanionCommand } from "../drivers/companion";
import { Guard } from "../protection/guard";
import { Hardware } from "../drivers/hardware";
import { PacketBudget } from "../workarounds/packet-budget";

export interface Pwm {
  readonly tickNs: number;
  /** The first pulse starts no sooner than so many periods after a write is made. */
  readonly leadPeriods: number;
  /** After a write returns, the first pulse starts, or the last one ends, within so many periods. */
  readonly startPeriods: number;
  readonly stopPeriods: number;
  /** The least time between the steps of a fade. */
  readonly spacingMs: number;
  /** A setting must be written again this soon. */
  readonly renewMs: number;
  /** What it means if the source does not answer. */
  readonly fault: Fault;
  /** A high time of 0 stops it. False if the source did not answer. */
  write(periodTicks: number, highTicks: number): Promise<boolean>;
  /** Stops it at once, even inside a pulse. */
  cut(): Promise<boolean>;
}

export class CompanionPwm implements Pwm {
  readonly tickNs = 200;
  readonly leadPeriods = 0;
  readonly startPeriods = 0;
  readonly stopPeriods = 1;
  readonly spacingMs = 20;
  readonly renewMs: number = Infinity;
  readonly fault: Fault = Fault.CompanionLost;

  constructor(
    private readonly companion: Companion,
    private readonly guard: Guard,
  ) {}

  async write(periodTicks: number, highTicks: number): Promise<boolean> {
    const data = Buffer.alloc(4);
    data.setAt(0, "u16", periodTicks);
    data.setAt(2, "u16", highTicks);
    if (await this.companion.tell(CompanionCommand.SetPwm, data)) return true;
    // If the guard has taken over, that is the cause.
    await this.guard.explainFailure();
    return false;
  }

  async cut(): Promise<boolean> {
    return await this.companion.tell(CompanionCommand.CutPwm, hex``);
  }
}

const LONGEST_TONE_MS = 0xffff;
const SILENT_PERIOD_US = 1000;

/** The runtime's buzzer service. Each write restarts its counter, and the first period is low. */
export class TonePwm implements Pwm {
  readonly tickNs = 1000;
  readonly leadPeriods: number;
  readonly startPeriods = 1;
  readonly stopPeriods = 0;
  /** Half of the packets that the runtime allows, leaving the rest for the host. */
  readonly spacingMs = 40;
  readonly renewMs = 60000;
  readonly fault: Fault = Fault.ToneLost;
  /** A crashed program may have left it so. */
  private running = true;

  constructor(
    private readonly hardware: Hardware,
    private readonly budget: PacketBudget,
  ) {
    this.leadPeriods = hardware.board.toneDelayPeriods;
  }

  async write(periodTicks: number, highTicks: number): Promise<boolean> {
    // Never a period of 0, for which the ESP32's runtime follows a null pointer.
    const periodUs = highTicks > 0 ? periodTicks : SILENT_PERIOD_US;
    // The service takes 255/256 of its argument, rounded down, as the low time.
    const duty = Math.idiv((periodUs - highTicks) * 256 + 254, 255);
    this.budget.spend();
    await this.hardware.playTone(periodUs, duty, highTicks > 0 ? LONGEST_TONE_MS : 0);
    if (this.running && highTicks > 0) return true;
    // A start and a stop are edges, so it must be known that they have happened, and by when.
    this.budget.spend();
    const taken = await this.hardware.awaitTone();
    this.running = highTicks > 0;
    return taken;
  }

  async cut(): Promise<boolean> {
    return await this.write(0, 0);
  }
}
