/** A session's jig. A simulated one is built around its panel, and so is replaced along with that. */
import type { FaultName } from "../../../sim/fault-names.js";
import { forgetPastFault } from "../../../sim/faults.js";
import { refusalError } from "../../../core/client/refusals.js";
import { PanelbenchResult as Result } from "../../../core/generated/service.js";
import type { PanelFlags } from "../chosen-panel.js";
import type { Jig } from "../jig.js";
import { openJig } from "../open-jig.js";
import type { Profile } from "../../../core/profile/schema.js";
import type { OutputFolder } from "../../report/output-folder.js";
import { waitUntilOff } from "../run/run-plan.js";
import { Connection } from "./connection.js";
import type { ConnectionOwner } from "./connection.js";

/** What it takes to open a simulated jig again. */
export interface Simulation {
  flags: PanelFlags;
  /** The panel on it at the opening. */
  attached: Profile;
  traces: OutputFolder | undefined;
}

export class CurrentJig {
  connection: Connection;
  private attached: Profile | undefined;

  /** A simulated jig starts without a profile, and is given `profile` when it is first spoken to. */
  constructor(
    jig: Jig,
    profile: Profile | undefined,
    private readonly owner: ConnectionOwner,
    private readonly simulation: Simulation | undefined,
  ) {
    this.connection = new Connection(jig, owner, profile);
    this.attached = simulation?.attached;
    this.trace();
  }

  get canRenew(): boolean {
    return this.simulation !== undefined;
  }

  /** Puts this panel on a simulated jig, unless the user has named the one to attach. */
  async attach(panel: Profile): Promise<void> {
    const { connection, simulation, attached } = this;
    const { jig } = connection;
    if (jig.kind === "port" || !simulation || simulation.flags.attach !== undefined) return;
    if (JSON.stringify(attached) === JSON.stringify(panel)) return;
    const { state } = await connection.use((client) => connection.finish(client));
    if (state !== "off") throw refusalError(Result.PanelPowered);
    forgetPastFault(jig);
    await this.waitUntilOff();
    await this.replace(panel, jig.fault);
  }

  /** Replaces a simulated jig by one as it was at the opening. */
  async renew(): Promise<void> {
    if (this.simulation) await this.replace(this.simulation.attached, this.simulation.flags.fault);
  }

  /** So that a simulated jig's trace holds the whole power-down. */
  async waitUntilOff(): Promise<void> {
    const { jig } = this.connection;
    if (jig.kind !== "port" && this.attached) await waitUntilOff(jig, this.attached);
  }

  async close(): Promise<void> {
    await this.connection.close();
    this.simulation?.traces?.finish();
  }

  private async replace(panel: Profile, fault: FaultName | undefined): Promise<void> {
    const jig = await openJig({ ...this.simulation?.flags, fault }, panel);
    await this.connection.close();
    this.connection = new Connection(jig, this.owner, undefined);
    this.attached = panel;
    this.trace();
  }

  private trace(): void {
    const { jig } = this.connection;
    if (jig.kind !== "port") this.simulation?.traces?.trace(jig);
  }
}
