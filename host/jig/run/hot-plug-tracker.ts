/** Judges SOURCE_HPD during a run, and what the video source makes of it. Only a simulated jig shows either. */
import type { VirtualJig } from "../../../sim/virtual-jig.js";
import { Tally } from "../../checker/check.js";
import type { Check, Place } from "../../checker/check.js";
import { fetchable } from "../../checker/edid-checks.js";
import type { HotPlugAction, JigClient } from "../../../core/client/jig-client.js";
import { JigError } from "../../../core/errors.js";
import type { Jig } from "../jig.js";
import type { ServedEdid } from "../../plan/action.js";
import type { Script } from "../../plan/script.js";
import { NS_PER_MS } from "../../../core/trace/trace.js";

/** HDMI's least, for a change of the EDID. */
const MIN_LOW_MS = 100;
/** A pin that should be high, and is still low after this long, will not rise. */
const RISE_PATIENCE_MS = 200;
const POLL_MS = 10;

type Wait = (ms: number) => Promise<void>;

/** What the plan has asked the jig to present to the source. */
export interface Served {
  edid: ServedEdid;
  isDdcOn: boolean;
  hotPlug: HotPlugAction;
}

export class HotPlugTracker {
  /** The plan has a `hotPlug` step, so a simulated source reads only as the pin tells it to. */
  readonly isInPlan: boolean;
  private readonly simulated: VirtualJig | undefined;
  private readonly lowTime = new Tally({
    name: "SOURCE_HPD low time",
    severity: "limit",
    unit: "ms",
    min: MIN_LOW_MS,
  });
  private readonly wrongBytes = new Tally({
    name: "EDID wrong or missing at the source after a hot-plug",
    severity: "limit",
    unit: "bytes",
    max: 0,
  });
  private served: Served;
  private lastFallNs: number | undefined;
  private endTrace: (() => void) | undefined;

  /** Without `seesWires`, nothing is measured. `powerUps` counts the rises of VDD so far. */
  constructor(
    jig: Jig,
    private readonly script: Script,
    private readonly seesWires: boolean,
    private readonly powerUps: () => number,
  ) {
    this.isInPlan = script.kinds.has("hotPlug");
    this.simulated = jig.kind === "port" ? undefined : jig;
    this.served = { edid: script.edid, isDdcOn: true, hotPlug: "plug" };
  }

  /** Call before the run's EDID is served, and so before any power. */
  async prepare(client: JigClient): Promise<void> {
    // A session may have set it.
    if (this.simulated) this.simulated.source.hotPlugKhz = undefined;
    // Firmware that lacks the step refuses this.
    if (this.isInPlan) await client.tryHotPlug("plug");
  }

  /** Call once the simulated source has made its first fetch. */
  begin(khz: number): void {
    const { simulated } = this;
    if (simulated && this.isInPlan) simulated.source.hotPlugKhz = khz;
    if (!simulated || !this.seesWires) return;
    this.endTrace = simulated.wires.traceDdc({
      change: (timeNs, wire, value) => {
        if (wire !== "SOURCE_HPD") return;
        if (value === 0) this.lastFallNs = timeNs;
        else if (this.lastFallNs !== undefined)
          this.lowTime.add((timeNs - this.lastFallNs) / NS_PER_MS, this.placeAt(timeNs));
      },
    });
  }

  detach(): void {
    this.endTrace?.();
    if (this.simulated) this.simulated.source.hotPlugKhz = undefined;
  }

  /** Has `action` make the change, and sees that the pin goes low if the source must be told. */
  async follow(change: Partial<Served>, action: () => Promise<void>): Promise<void> {
    const { served: before, lastFallNs, simulated } = this;
    const wasHigh = simulated?.wires.sourceHpd.value;
    await action();
    const served = (this.served = { ...before, ...change });
    const mustFall =
      change.hotPlug === "pulse" || !isPlugged(served) || !isSame(before.edid, served.edid);
    if (simulated && this.endTrace && mustFall && wasHigh && this.lastFallNs === lastFallNs)
      this.lowTime.breach(this.placeAt(simulated.clock.nanos), { cause: "it stayed high" });
  }

  /** Waits for a simulated jig's pulse to end, and for its source to have read. */
  async waitUntilSettled(wait: Wait): Promise<void> {
    if (!this.simulated) return;
    const { clock, wires, source } = this.simulated;
    const endNs = clock.nanos + RISE_PATIENCE_MS * NS_PER_MS;
    const isDueToRise = (): boolean =>
      isPlugged(this.served) && !wires.sourceHpd.value && clock.nanos < endNs;
    while (isDueToRise() || source.isBusy) await wait(POLL_MS);
  }

  /** Once a source that follows the pin has come to rest, it must hold the EDID that is served. */
  async judgeSource(wait: Wait): Promise<void> {
    const { simulated, served } = this;
    if (!simulated || !this.isInPlan) return;
    await this.waitUntilSettled(wait);
    if (!this.endTrace || !isPlugged(served)) return;
    const held = simulated.source.edid;
    const wrong = fetchable(answered(served.edid)).filter((byte, at) => held?.[at] !== byte);
    this.wrongBytes.add(wrong.length, this.placeAt(simulated.clock.nanos));
  }

  /** None for a plan that does nothing to the pin. */
  checks(): Check[] {
    const { kinds } = this.script;
    if (this.isInPlan) return [this.lowTime.result(), this.wrongBytes.result()];
    return kinds.has("edid") || kinds.has("ddc") ? [this.lowTime.result()] : [];
  }

  /** The panel has no part in these checks, so a breach is the jig's failure. */
  error(): JigError | undefined {
    const broken = this.checks().filter(({ verdict }) => verdict === "fail");
    if (broken.length === 0) return undefined;
    const names = broken.map(({ name }) => name).join("; ");
    return new JigError(`the jig's hot-plug detect did not work properly (${names})`);
  }

  private placeAt(timeNs: number): Place {
    return { cycle: Math.max(1, this.powerUps()), timeNs };
  }
}

function answered({ bytes, nackFrom }: ServedEdid): Uint8Array {
  return bytes.subarray(0, nackFrom);
}

function isPlugged({ edid, isDdcOn, hotPlug }: Served): boolean {
  return isDdcOn && hotPlug !== "unplug" && answered(edid).length > 0;
}

function isSame(one: ServedEdid, other: ServedEdid): boolean {
  return one.nackFrom === other.nackFrom && Buffer.compare(answered(one), answered(other)) === 0;
}
