import { settledVoltsOf } from "../../../sim/parts/jig-model.js";
import type { VirtualJig } from "../../../sim/virtual-jig.js";
import { ActiveLowInputs } from "../../checker/active-low.js";
import { EdgeFinder } from "../../checker/edge-finder.js";
import type { Profile } from "../../../core/profile/schema.js";
import type { CycleWatch, JudgedCycle } from "./cycle-watch.js";
import { LatestCycle } from "./latest-cycle.js";

/** From the true wires, which go on even while the controller is silent. The jig must be new. */
export class SimulatedCycles implements CycleWatch {
  readonly source = "simulated-wires";
  readonly originNs = 0;
  private readonly cycle: LatestCycle;
  private readonly finder: EdgeFinder;

  constructor(
    private readonly jig: VirtualJig,
    profile: Profile,
  ) {
    const railVolts = settledVoltsOf(jig.model);
    this.cycle = new LatestCycle(profile, true);
    this.finder = new EdgeFinder(profile, railVolts, (change) => this.cycle.see(change));
    const activeLow = profile.backlight?.activeLow ?? [];
    jig.wires.traceConnector(
      new ActiveLowInputs(activeLow, profile, railVolts, undefined, (...change) =>
        this.finder.change(...change),
      ),
    );
  }

  update(): void {}

  judge(): JudgedCycle | undefined {
    this.finder.advance(this.jig.clock.nanos);
    return this.cycle.judge();
  }
}
