/**
 * Keeps an eye on a powered panel. The supervisor's own fiber calls it between steps, so the
 * heartbeat that it sends stops as soon as the supervisor does.
 */
import * as ds from "@devicescript/core";
import { PanelbenchFault as Fault, PanelbenchLine as Line } from "@devicescript/core";
import { GuardState, SILENCE_MS } from "./guard";
import { LoadWatch } from "./load-watch";
import { Parts } from "../parts";
import { Profile } from "../sequence/profile";
import { RailWatch } from "./rail-watch";
import { LineDriver } from "../sequence/line-driver";
import { sleep } from "../workarounds/time";

const LOOK_MS = 8;
/** So that an over-voltage is cut within two looks' time, even if both are a little late. */
const SECOND_LOOK_MS = 5;
/** The bus serves the heartbeat, the currents and the supplies in turn. */
const TURN_MS = 25;
/** A turn blocks the runtime for some 3 ms, so it gives way to a step that is this near, for a while. */
const STEP_ROOM_MS = 6;
const PATIENCE_MS = 50;
/** After so long without a look, the guard may have acted on a collapse first. */
const GUARD_FIRST_MS = 14;
/** After so long, it may have taken over for want of a heartbeat. */
export const STANDSTILL_MS = 50;

export class Watch {
  /** When to call `look`. Infinity while the panel is off. */
  dueMs: number = Infinity;
  private readonly rails: RailWatch;
  private readonly loads: LoadWatch;
  private profile!: Profile;
  private turn = 0;
  private turnMs = 0;
  /** An ESP32 gives up on a stuck bus after a second, which must not hold up the power-down as well. */
  private busStalls = false;

  constructor(
    private readonly parts: Parts,
    private readonly lineDriver: LineDriver,
  ) {
    this.rails = new RailWatch(parts, lineDriver.inputs);
    this.loads = new LoadWatch(parts);
  }

  begin(profile: Profile): void {
    this.profile = profile;
    this.loads.reset();
    this.dueMs = ds.millis() + LOOK_MS;
    this.turnMs = ds.millis() + TURN_MS;
    this.turn = 0;
    this.busStalls = false;
  }

  /** `stepMs` is when the next step is due. True if it has found something, and latched it. */
  async look(stepMs: number): Promise<boolean> {
    const { lines } = this.lineDriver;
    const nowMs = ds.millis();
    const unwatchedMs = nowMs - this.dueMs + LOOK_MS;
    this.dueMs = lines === 0 ? Infinity : nowMs + LOOK_MS;
    if (lines === 0) return false;
    const trouble = this.rails.look(this.profile, lines);
    if (this.rails.sawHigh) this.dueMs = nowMs + SECOND_LOOK_MS;
    if (!trouble && nowMs < this.turnMs) return false;

    const { latch, guard } = this.parts;
    const { fault } = latch;
    // What the guard has done would look like a fault of the panel's.
    if (guard && unwatchedMs >= (trouble ? GUARD_FIRST_MS : STANDSTILL_MS)) await guard.beat();
    if (unwatchedMs > SILENCE_MS) latch.trip(Fault.ControllerStopped, unwatchedMs, 0, SILENCE_MS);
    if (trouble) {
      latch.trip(trouble.fault, trouble.measured, trouble.min, trouble.max);
      if (trouble.urgent) latch.mustCut = true;
    }
    const inTheWay = stepMs - nowMs < STEP_ROOM_MS || this.lineDriver.inputs.awaiting;
    if (!latch.mustCut && nowMs >= this.turnMs + (inTheWay ? PATIENCE_MS : 0))
      await this.takeTurn(nowMs);
    return latch.mustCut || latch.fault !== fault;
  }

  private async takeTurn(nowMs: number): Promise<void> {
    const { lineDriver, loads, profile } = this;
    const { guard } = this.parts;
    this.turnMs = nowMs + TURN_MS;
    // Turns that have given way must not starve the heartbeat.
    if (guard && nowMs - guard.beatMs >= 3 * TURN_MS && this.turn !== 0) await guard.beat();
    // A bus on which the companion cannot be heard may be reading zeros.
    if (guard?.state === GuardState.Silent || this.busStalls) return;
    const { turn } = this;
    this.turn = (turn + 1) % 3;
    if (turn === 0) {
      if (guard) await guard.beat();
    } else if (turn === 1) {
      await loads.lookAtSupplies(profile, lineDriver.onMs(Line.Vdd), lineDriver.onMs(Line.Vled));
    } else {
      const litMs = lineDriver.onMs(profile.order[profile.litLevel - 1]);
      await loads.lookAtVdd(profile, lineDriver.onMs(Line.Vdd), lineDriver.onMs(Line.Video));
      await loads.lookAtVled(profile, lineDriver.onMs(Line.Vled), litMs);
    }
    // On the chip a transfer does not yield, so the clock has stood still.
    await sleep(0);
    this.busStalls = !guard && ds.millis() - nowMs > SILENCE_MS;
  }
}
