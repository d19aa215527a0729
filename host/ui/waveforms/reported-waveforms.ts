import type { Draw } from "../../../core/client/draw.js";
import type { DdcRead } from "../../../core/client/log-entries.js";
import { isRail } from "../../../core/profile/edges.js";
import type { LineName, RailName } from "../../../core/profile/edges.js";
import type { Profile } from "../../../core/profile/schema.js";
import { NS_PER_MS, NS_PER_US } from "../../../core/trace/trace.js";
import type { ConnectorWire } from "../../../core/trace/trace.js";
import { wiresInOrder } from "../../../core/trace/wires.js";
import type { Signal } from "../waveform-store/signal.js";
import { Waveforms } from "../waveform-store/waveforms.js";
import { addCurrentLanes, JIG_CAPACITY_BYTES } from "./jig-waveforms.js";
import type { JigWaveforms } from "./jig-waveforms.js";

const NOTES = {
  recording:
    "The wires are from the companion's recording, which is read between sequences. It holds when PWM runs, but not its pulses.",
  log: "The lines are from the firmware's event log, in whole milliseconds. No wire was measured.",
  currents: "The currents are the monitors' averages, placed to about 0.1 s. They miss inrush.",
};

/**
 * What a real jig reports of its wires, on one time axis that starts when the jig is opened. The axis
 * follows the clock of the recording or of the event log, which drifts against the host's.
 */
export class ReportedWaveforms implements JigWaveforms {
  private readonly waveforms = new Waveforms(JIG_CAPACITY_BYTES);
  private readonly recorded = new Map<ConnectorWire, Signal>();
  private readonly logged = new Map<ConnectorWire, Signal>();
  private readonly currents: Map<RailName, Signal>;
  private readonly notes = new Set<string>();
  /** From the host's clock to the axis. */
  private offsetNs: number;
  /** One moment on both the companion's clock and the axis. */
  private companion: { timeUs: number; timeNs: number } | undefined;

  constructor(
    private readonly hostMs: () => number,
    profile: Profile | undefined,
  ) {
    const { waveforms, recorded, logged } = this;
    this.offsetNs = -hostMs() * NS_PER_MS;
    for (const wire of wiresInOrder(profile)) {
      const name = wire === "PWM" ? "PWM_RUNNING" : wire;
      const signal = waveforms.addLane(
        isRail(wire) ? { name, kind: "analogue", unit: "V" } : { name, kind: "digital" },
      );
      recorded.set(wire, signal);
      // The log says when a rail was switched, and not what it did.
      logged.set(
        wire,
        isRail(wire) ? waveforms.addLane({ name: `${wire}_EN`, kind: "digital" }) : signal,
      );
    }
    this.currents = addCurrentLanes(waveforms, profile);
  }

  get nowNs(): number {
    return Math.round(this.hostMs() * NS_PER_MS + this.offsetNs);
  }

  /** Corrects the drift: the present is this. */
  synchronize(nowNs: number): void {
    this.offsetNs += nowNs - this.nowNs;
  }

  /** Starts a new recording or log. What the wires did since the end of the last one is not known. */
  restart(source: "recording" | "log"): void {
    this.notes.add(NOTES[source]);
    for (const { signal } of this.waveforms.lanes) signal.add(signal.endNs, NaN);
  }

  addRecorded(timeNs: number, wire: ConnectorWire, value: number): void {
    this.recorded.get(wire)?.add(timeNs, value);
  }

  addLogged(timeNs: number, line: LineName, isOn: boolean): void {
    this.logged.get(line)?.add(timeNs, Number(isOn));
  }

  extendLogged(timeNs: number): void {
    for (const signal of this.logged.values()) signal.extendTo(timeNs);
  }

  /** A rail without a reading is off, has no monitor, or is in its inrush. */
  addDraw(draw: Draw | undefined): void {
    for (const [rail, signal] of this.currents) {
      const amps = draw?.[rail]?.amps;
      if (amps !== undefined) this.notes.add(NOTES.currents);
      signal.add(this.nowNs, amps ?? NaN);
    }
  }

  setCompanionClock(timeUs: number, timeNs: number): void {
    this.companion = { timeUs, timeNs };
  }

  /** The companion logs when each read began. One from before the jig was opened has no place. */
  addReads(reads: readonly DdcRead[]): void {
    const { companion } = this;
    if (!companion) return;
    const marks = reads.map(({ timeUs, address, count }) => {
      const timeNs = companion.timeNs + ((timeUs - companion.timeUs) | 0) * NS_PER_US;
      return {
        fromNs: timeNs,
        toNs: timeNs,
        words: `Read of EDID bytes ${address} to ${address + count - 1}`,
      };
    });
    this.waveforms.addTransfers(marks.filter(({ fromNs }) => fromNs >= 0));
  }

  read(): Waveforms {
    this.waveforms.notes = [...this.notes];
    return this.waveforms;
  }

  close(): void {
    this.waveforms.close();
  }
}
