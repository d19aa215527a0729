/** Drives one jig by hand. It holds what the page's controls say, and tells the jig before it matters. */
import type { JigStatus } from "../../core/client/jig-status.js";
import { pwmHzOf } from "../../core/client/encode-profile.js";
import { edidOf } from "../../core/profile/parse.js";
import { pwmOf } from "../../core/profile/rating.js";
import type { DimOptions } from "../jig/session/options.js";
import { CancelledError } from "../jig/session/session-queue.js";
import type { JigSession } from "../jig/session/session.js";
import type { Choice } from "./profile-catalog.js";

export interface Settings {
  percent: number;
  /** 0 for a panel without PWM. */
  hz: number;
  dcr: boolean;
}

/** A PWM source comes closer than this to what it is asked for. */
const SAME_PERCENT = 1;

export class ManualControl {
  settings: Settings;
  /** The page has switched the panel on, and not yet off. */
  holdsPower = false;
  /** What the page has had the jig serve. A jig cannot be asked for the EDID that it has stored. */
  servedEdid: Uint8Array | undefined;

  constructor(
    private readonly session: JigSession,
    private readonly choice: Choice,
  ) {
    this.settings = { percent: 100, hz: pwmHzOf(choice.profile)?.[2] ?? 0, dcr: false };
    session.assume({ profile: choice.profile, edid: choice.edid?.bytes });
  }

  /** Stores the profile and EDID in the jig. A bare one takes no EDID. */
  async select({ hasCompanion }: JigStatus): Promise<void> {
    const { session, choice } = this;
    await session.select({
      panel: choice.profile,
      edid: hasCompanion ? choice.edid?.bytes : undefined,
    });
    if (hasCompanion) this.servedEdid = choice.edid?.bytes ?? edidOf(choice.profile);
    if (this.servedEdid && session.jig.kind !== "port") await session.fetchEdid();
  }

  /** The jig forgets the settings when it restarts, and its Dim button changes them. */
  async powerOn(allowUnchecked: boolean, signal: AbortSignal): Promise<void> {
    try {
      await this.session.on({ ...dimOptionsOf(this.settings), allowUnchecked, signal });
      this.holdsPower = true;
    } catch (error) {
      if (!(error instanceof CancelledError)) throw error;
    }
  }

  releasePower(): void {
    this.holdsPower = false;
  }

  async set(change: Partial<Settings>): Promise<void> {
    await this.session.dim(dimOptionsOf(change));
    this.settings = { ...this.settings, ...change };
  }

  /** Moves the controls to where a plan or the Dim button has taken a lit panel. */
  follow({ state, pwm, linesOn }: JigStatus): void {
    if (state === "off") this.releasePower();
    const rated = pwmOf(this.choice.profile);
    if (state !== "lit" || !pwm || !rated) return;
    const { min, max } = rated.dutyPercent;
    const percent = max > min ? (100 * (pwm.dutyPercent - min)) / (max - min) : 100;
    const { settings } = this;
    if (Math.abs(percent - settings.percent) > SAME_PERCENT)
      settings.percent = Math.min(100, Math.max(1, Math.round(percent)));
    if (Math.abs(pwm.frequencyHz / settings.hz - 1) > SAME_PERCENT / 100)
      settings.hz = Math.round(pwm.frequencyHz);
    settings.dcr = linesOn.includes("DCR_EN");
  }
}

function dimOptionsOf({ percent, hz, dcr }: Partial<Settings>): DimOptions {
  return { percent, frequencyHz: hz === 0 ? undefined : hz, dcr };
}
